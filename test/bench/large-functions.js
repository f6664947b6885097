// One C function of each shape that is hard on a compiler, with `count` statements.
const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");
const VARIABLES = 24;
const v = (at) => `v${at % VARIABLES}`;

const wrap = (body) => `int g(int);
int f(int *p, int *q, int n) {
${lines(VARIABLES, (at) => `int ${v(at)} = q[${at}];`)}
${body}
return ${lines(VARIABLES, (at) => `${v(at)} +`)} 0;
}`;

export const LARGE_FUNCTIONS = {
  "one block": (count) =>
    wrap(
      lines(
        count,
        (at) => `q[${at}] = ${v(at)} += (${v(at + 7)} ^ p[${at}]) * ${v(at + 11)} >> 3;`,
      ),
    ),
  "branches and calls": (count) =>
    wrap(
      lines(
        count,
        (at) =>
          `if (${v(at + 5)} > p[${at}]) ${v(at)} += g(${v(at + 1)}); else q[${at}] = ${v(at + 9)};`,
      ),
    ),
  loops: (count) =>
    wrap(
      lines(
        count / 2,
        (at) => `for (int i = ${at}; i != n; i++) q[i] = ${v(at)} ^= p[i] + ${v(at + 5)};`,
      ),
    ),
  switch: (count) =>
    wrap(
      `for (;;) switch (*p++) {
${lines(count, (at) => `case ${at}: q[${at}] = v${at % 4} += v${(at + 1) % 4} ^ ${at}; break;`)}
default: goto end; } end:;`,
    ),
};
