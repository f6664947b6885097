import { expect, test } from "vitest";
import { assemble, loadMachine, simulate } from "../../src/index.js";

const machineText = (memory: string) => `
clusters = [{ memory = 4 }]
[core]
family = "vex"
instructions = "memory"
data = "scratch"
[components.memory]
type = "memory"
size = 0x1000
[components.scratch]
base = 0x1000
size = 0x1000
${memory}`;

function run(memory: string, offsets: readonly number[]) {
  const machine = loadMachine({ name: "banks.toml", text: machineText(memory) });
  const stores = offsets.map((offset, at) => `c0 stw ${offset}[$r0.2] = $r0.${10 + at}`);
  const values = offsets.map((_, at) => `c0 mov $r0.${10 + at} = ${at + 1}\n;;`);
  const text = ["c0 mov $r0.2 = 0x1000\n;;", ...values, ...stores, ";;"]
    .concat(`c0 ldw $r0.3 = ${offsets[0]}[$r0.2]\n;;\n;;\n;;\nc0 stop\n;;`)
    .join("\n");
  return simulate(machine, assemble([{ name: "banks.s", text }], machine));
}

test.each([
  [[0, 4, 8, 12], 0],
  [[0, 16, 4, 20], 1],
  [[0, 16, 32, 4], 2],
  [[0, 0, 0, 0], 3],
])("banks serve a vex core too: stores to %j wait %i cycles", (offsets, stalls) => {
  const plain = run('type = "memory"', offsets);
  const banked = run('type = "banked-memory"\nbanks = 4\nbankWidth = 4', offsets);

  expect([banked.result, banked.counters["scratch.bankStalls"]]).toEqual([plain.result, stalls]);
  expect(banked.cycles).toBe(plain.cycles + stalls);
});
