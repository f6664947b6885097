import { expect, test } from "vitest";
import { Workload } from "../../../src/compiler/dataflow/workload.js";
import { readText } from "../../../src/host/files.js";
import { evaluateGraph, loadMachine, readGraph } from "../../../src/index.js";
import { projectFile } from "../../helpers/command.js";
import { graphOf, runChecked } from "./helpers.js";

const vex = loadMachine("vex");

/** The machine has to agree with the figures too. */
async function outputsOf(statements: string) {
  const graph = await graphOf(statements);
  runChecked(graph, vex);
  return evaluateGraph(graph).outputs;
}

test("operations give what was worked out by hand", async () => {
  // prettier-ignore
  const cases = [
    ["sub", 3, 10, -7], ["add", 0x7fffffff, 1, -(2 ** 31)], ["mul", 0x1ffff, 0x30005, -5],
    ["mul32", 0x10001, 0x10001, 0x20001], ["div", -7, 2, -3], ["div", 9, 0, 9],
    ["div", -(2 ** 31), -1, -(2 ** 31)], ["shl", 3, 33, 6], ["shr", -8, 1, -4], ["shru", -1, 28, 15],
    ["min", -1, 1, -1], ["max", -1, 1, 1], ["lt", -1, 0, 1], ["ge", -1, 0, 0], ["xor", 6, 3, 5],
  ] as const;
  const statements = cases.map(
    ([op, x, y], at) =>
      `x${at} [op=input, value=${x}]; y${at} [op=const, value=${y}]; r${at} [op=${op}]; {x${at} y${at}} -> r${at}`,
  );
  expect(await outputsOf(statements.join("\n"))).toEqual(cases.map((own) => own[3]));
});

test("distances reach back to earlier iterations, and before the first to the initial value", async () => {
  const fibonacci = "iterations=6; f [op=add, initial=1]; f -> f [distance=1]; f -> f [distance=2]";
  expect(await outputsOf(fibonacci)).toEqual([2, 3, 5, 8, 13, 21]);
});

test("accesses of one variable meet in memory, at addresses that wrap", async () => {
  const outputs = await outputsOf(`iterations=4
    four [op=const, value=4]; i [op=add]; i -> i [distance=1]; four -> i
    put [op=store, words=2]; get [op=load]; i -> put; i -> put; four -> get; put -> get [kind=MF]`);
  expect(outputs).toEqual([4, 4, 12, 12, 16, 12]);
});

test("the graph's seed chooses the data, and other nodes do not", async () => {
  const [usual, again, other] = await Promise.all(
    ["a [op=load]", "z [op=load]; a [op=load]", "seed=2; a [op=load]"].map(outputsOf),
  );
  expect(again[1]).toBe(usual[0]);
  expect(other).not.toEqual(usual);
});

async function shipped(name: string) {
  const graph = await readGraph(readText(projectFile(`programs/graphs/${name}.dot`)));
  return { inputs: [...new Workload(graph).inputStreams.values()], ...evaluateGraph(graph) };
}

const sum = (terms: number[]) => terms.reduce((all, own) => all + own, 0);

test("the shipped FIR filter is a convolution", async () => {
  const { inputs, outputs } = await shipped("fir");
  const [[x], taps] = [inputs, [287, 1571, 5375, 9151, 9151, 5375, 1571, 287]];
  expect(outputs).toEqual(x.map((_, n) => sum(taps.map((h, k) => h * (x[n - k] ?? 0))) >> 15));
});

test("the shipped DCT is the transform, to the precision of its constants", async () => {
  const { inputs, outputs } = await shipped("dct");
  const errors = outputs.map((y, at) => {
    const [row, k] = [at >> 3, at & 7];
    const factor = (n: number) => (k ? Math.cos(((2 * n + 1) * k * Math.PI) / 16) : Math.SQRT1_2);
    return Math.abs(y / 4096 - sum(inputs.map((x, n) => (x[row] >> 4) * factor(n))));
  });
  expect(errors).toHaveLength(512);
  expect(Math.max(...errors)).toBeLessThan(2);
});
