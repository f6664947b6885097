// Prints the laws of configs/costs/default.toml that come from CACTI 7 (github.com/HewlettPackard/cacti).
// Usage: node scripts/fit-cacti.js FOLDER, where FOLDER is a checkout in which `make` has run.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2];
const NANOSECONDS_A_CYCLE = 2;
const CELLS = [
  "Data array cell",
  "Data array peripheral",
  "Tag array cell",
  "Tag array peripheral",
];
const PROCESS = {
  "technology (u)": 0.045,
  "operating temperature (K)": 330,
  "Add ECC -": '"false"',
  "Optimize ED or ED^2 (ED, ED^2, NONE):": '"ED"',
  ...Object.fromEntries(CELLS.map((part) => [`${part} type -`, '"itrs-lop"'])),
};

/** In pJ and µm², or undefined if CACTI finds no organisation. */
function cacti({
  type,
  bytes,
  lineBytes,
  ways = 1,
  words = 1,
  ports = 1,
  readers = 0,
  writers = 0,
}) {
  const settings = Object.entries({
    ...PROCESS,
    ...{ "cache type": `"${type}"`, "size (bytes)": bytes, "block size (bytes)": lineBytes },
    ...{ associativity: ways, "output/input bus width": 32 * words, "read-write port": ports },
    ...{ "exclusive read port": readers, "exclusive write port": writers },
  });
  const lines = readFileSync(join(folder, "cache.cfg"), "utf8").split("\n");
  for (const [key, value] of settings) {
    lines[lines.findIndex((line) => line.startsWith(`-${key} `))] = `-${key} ${value}`;
  }
  writeFileSync(join(folder, "fit.cfg"), lines.join("\n"));
  const { stdout } = spawnSync("./cacti", ["-infile", "fit.cfg"], {
    cwd: folder,
    encoding: "utf8",
  });
  const sum = (pattern) => [...stdout.matchAll(pattern)].reduce((all, [, n]) => all + Number(n), 0);
  const area = 1e6 * sum(/(?:Data|Tag) array: Area \(mm2\): (\S+)/g);
  const first = (pattern) => Number(pattern.exec(stdout)?.[1]);
  if (!(area > 0)) return undefined;
  return {
    area,
    read: 1e3 * first(/read energy per access \(nJ\): ?(\S+)/),
    write: 1e3 * first(/write energy per access \(nJ\): ?(\S+)/),
    leakage: (NANOSECONDS_A_CYCLE * first(/leakage power of a bank \(mW\): (\S+)/)) / area,
  };
}

const grid = (axes) =>
  Object.entries(axes).reduce(
    (points, [key, values]) =>
      points.flatMap((point) => values.map((v) => ({ ...point, [key]: v }))),
    [{}],
  );

/** Least squares, by Gauss-Jordan elimination of the normal equations. */
function solve(rows, targets) {
  const dot = (column, values) => rows.reduce((sum, row, i) => sum + row[column] * values[i], 0);
  const columns = rows[0].map((_, column) => rows.map((row) => row[column]));
  let system = columns.map((_, a) => [...columns, targets].map((values) => dot(a, values)));
  for (let pivot = 0; pivot < system.length; pivot++) {
    const unit = system[pivot].map((value) => value / system[pivot][pivot]);
    system = system.map((row, i) =>
      i === pivot ? unit : row.map((value, column) => value - row[pivot] * unit[column]),
    );
  }
  return system.map((row) => row.at(-1));
}

/** For each figure of `laws`, a product of powers of the variables that it lists. */
function fit(name, points, shapeOf, laws) {
  const runs = points.map((point) => [point, cacti(shapeOf(point))]).filter(([, run]) => run);
  for (const [figure, variables] of Object.entries(laws)) {
    const rows = runs.map(([point]) => [1, ...variables.map((key) => Math.log(point[key]))]);
    const targets = runs.map(([, run]) => Math.log(run[figure]));
    const weights = solve(rows, targets);
    const factors = rows
      .map((row, i) => row.reduce((sum, x, column) => sum + x * weights[column], -targets[i]))
      .map((error) => Math.exp(Math.abs(error)))
      .sort((a, b) => a - b);
    const powers = variables.map((key, i) => `${key} = ${weights[i + 1].toFixed(3)}`).join(", ");
    const [median, worst] = [factors[factors.length >> 1], factors.at(-1)].map((f) => f.toFixed(2));
    console.log(`${name} ${figure}: ${Math.exp(weights[0]).toPrecision(3)} { ${powers} }`);
    console.log(`  ${runs.length} runs; off by a factor of ${median} (median), ${worst} (worst)`);
  }
}

const bySlots = ["registers", "ports"];
fit(
  "registerFile",
  grid({ registers: [16, 32, 64, 128, 256], ports: [3, 6, 12, 24, 48] }),
  ({ registers, ports }) => ({
    ...{ type: "ram", bytes: 4 * registers, lineBytes: 4 },
    ...{ ports: 0, readers: (2 * ports) / 3, writers: ports / 3 },
  }),
  { area: bySlots, read: bySlots, write: bySlots, leakage: [] },
);
fit(
  "cache",
  grid({
    bytes: [256, 2048, 8192, 32768, 262144],
    ways: [1, 2, 4, 8],
    lineBytes: [4, 16, 32, 64],
    words: [1, 8],
    ports: [1, 4],
  }).filter(({ words, lineBytes }) => 4 * words <= lineBytes),
  (point) => ({ type: "cache", ...point }),
  {
    area: ["bytes", "ways", "lineBytes", "ports"],
    read: ["bytes", "ways", "lineBytes", "words", "ports"],
    leakage: [],
  },
);
fit(
  "scratchpad",
  grid({ bytes: [1024, 4096, 16384, 65536, 262144, 1048576], words: [1, 2, 8], ports: [1, 2, 4] }),
  (point) => ({ type: "ram", lineBytes: 4 * point.words, ...point }),
  { area: ["bytes", "ports"], read: ["bytes", "words", "ports"], leakage: [] },
);
