// The speed of the static proof, on binaries without symbols.
import { link, loadMachine, proveGeneric, readSrec, writeSrec } from "../../dist/index.js";
import { median, report, stopwatch } from "./measure.js";

const [SMALL, LARGE] = [100_000, 1_000_000];
const repeated = (count, text) =>
  Array.from({ length: Math.ceil(count) }, (_, n) => text(n)).join("");
const WAIT = ";;\n;;\n;;\n";
const STOP = "stop\n;;\n;;\n";

/** Eight syllables. */
const work = (n) => `ldw $r0.${10 + (n % 8)} = 0[$r0.3]\nadd $r0.${20 + (n % 8)} = $r0.4, 1
stw 8[$r0.3] = $r0.4\nmpyl $r0.${30 + (n % 8)} = $r0.5, $r0.6\nadd $r0.${40 + (n % 8)} = $r0.7, 1000
nop\nnop\n;;\n`;

/** Each gives a program of about so many syllables. */
const SHAPES = {
  "straight code": (size) => repeated(size / 8, work) + STOP,
  "nested loops": (size) =>
    repeated(
      size / 30,
      (n) => `mov $r0.50 = 0\n;;\na${n}: mov $r0.51 = 0\n;;\n${WAIT}b${n}: ${work(n)}
add $r0.51 = $r0.51, 1\nbr $b0.0, b${n}\n;;\n${work(n + 1)}add $r0.50 = $r0.50, 1\nbr $b0.1, a${n}\n;;\n`,
    ) + STOP,
  "a chain of calls": (size) => {
    const count = Math.ceil(size / 34);
    const frame = (
      n,
    ) => `f${n}: add $r0.1 = $r0.1, -32\n;;\n${WAIT}stw 16[$r0.1] = $l0.0\n;;\n${work(n)}
call $l0.0 = f${n + 1}\n;;\n;;\n;;\nldw $l0.0 = 16[$r0.1]\n;;\n${WAIT}return $r0.1 = $r0.1, 32, $l0.0\n;;\n`;
    return `call $l0.0 = f0\n;;\n${STOP}${repeated(count, frame)}f${count}: ;;\n;;\nreturn $r0.1 = $r0.1, 0, $l0.0\n;;\n`;
  },
  "a hazard in every bundle": (size) =>
    repeated(size / 4, () => "mov $r0.3 = 1\nnop\nmov $r0.4 = $r0.3\nnop\n;;\n") + STOP,
};

function measure(machine, text, rounds) {
  const linked = link([{ name: "p.s", text }], machine);
  const image = readSrec({ name: "p.srec", text: writeSrec(linked) });
  let syllables;
  const times = Array.from({ length: rounds }, () => {
    globalThis.gc();
    const elapsed = stopwatch();
    ({ syllables } = proveGeneric(machine, image));
    return elapsed();
  });
  return { first: times[0], seconds: median(times), syllables };
}

for (const [shape, program] of Object.entries(SHAPES)) {
  const set = ["memory.size=0x800000", ...(shape.includes("calls") ? ["forwarding=false"] : [])];
  const machine = loadMachine("rvex", { set });
  const [small, large] = [measure(machine, program(SMALL), 5), measure(machine, program(LARGE), 3)];
  const ratio = large.seconds / small.seconds / (large.syllables / small.syllables / 10);
  report(
    `proof, 10 times: ${shape}`,
    ratio.toFixed(1),
    `(${small.syllables} syllables in ${small.seconds.toFixed(2)} s; ${small.first.toFixed(2)} s in the first round)`,
  );
}
