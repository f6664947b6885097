import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compileGraph, moduleOfGraph } from "../../../src/compiler/dataflow/program.js";
import { interpret } from "../../../src/compiler/ir/interpreter.js";
import { SCHEDULERS } from "../../../src/compiler/schedule/registry.js";
import { readText } from "../../../src/host/files.js";
import {
  evaluateGraph,
  loadMachine,
  loadProgram,
  machineNames,
  readGraph,
  simulate,
} from "../../../src/index.js";
import { projectFile, scratch, vliwsim } from "../../helpers/command.js";
import { anyShape } from "../random-machine.js";
import { graphOf, runChecked } from "./helpers.js";
import { randomGraph } from "./random-graph.js";

const { numRuns = 100 } = fc.readConfigureGlobal();
const vex = loadMachine("vex");
const shipped = (name: string) => projectFile(`programs/graphs/${name}`);

test("random graphs on random machines agree with direct evaluation, without a hazard", async () => {
  const anyOptions = fc.record({
    optimisation: fc.constantFrom(2 as const, 3 as const, 0 as const),
    scheduler: fc.constantFrom(SCHEDULERS[0], ...SCHEDULERS).map(({ name }) => name),
    seed: fc.nat(),
  });
  const anySeed = fc.noShrink(fc.noBias(fc.nat()));
  await fc.assert(
    fc.asyncProperty(anySeed, fc.noBias(anyShape), anyOptions, async (seed, shape, options) => {
      runChecked(await graphOf(randomGraph(seed)), loadMachine(shape.name, shape), options);
    }),
    { endOnFailure: true, numRuns: Math.ceil(numRuns / 8) },
  );
});

test("each shipped graph runs, and each shipped machine runs a graph", async () => {
  for (const name of readdirSync(shipped("")))
    runChecked(await readGraph(readText(shipped(name))), vex);
  const butterfly = await readGraph(readText(shipped("butterfly.dot")));
  for (const name of machineNames()) runChecked(butterfly, loadMachine(name));
});

test("a graph runs on two lanes if it is built generic, and is refused otherwise", async () => {
  const [file, rvex] = [shipped("butterfly.dot"), loadMachine("rvex")];
  expect(vliwsim(["run", file, "--configuration", "0x8880"]).stderr).toContain("add --generic");
  const image = await loadProgram([file], rvex, { generic: true });
  const { result } = evaluateGraph(await readGraph(readText(file)));
  expect(simulate(rvex, image, { configuration: 0x8880 })).toMatchObject({
    status: "exited",
    result,
  });
});

/** The mnemonics of each line of the graph, with their cycles in the function. */
async function scheduleOf(statements: string, options = {}) {
  const text = compileGraph(await graphOf(statements), vex, options);
  const lines: Record<number, [mnemonic: string, cycle: number][]> = {};
  let cycle = 0;
  for (const own of text.slice(text.indexOf("\ngraph:")).split("\n")) {
    cycle += own === ";;" ? 1 : Number(/xnop (\d+)/.exec(own)?.[1] ?? 0);
    const [, mnemonic, line] = /^\tc0 +(\w+).*## line (\d+)/.exec(own) ?? [];
    if (mnemonic) (lines[Number(line)] ??= []).push([mnemonic, cycle]);
  }
  return lines;
}

test.each([0, 3])(
  "at -O%i each node stays one operation, however foldable",
  async (optimisation) => {
    const nodes = ["const, value=2", "add", "add", "sub", "mul", "shl", "add", "not", "and", "add"];
    const statements = `${nodes.map((op, at) => `n${at} [op=${op}]`).join("\n")}
    iterations=50; out [op=output]
    n0 -> {n1 n2}; n0 -> {n1 n2}; {n1 n2} -> n3; {n3 n0} -> n4 -> n5 -> n6 -> n7 -> n8 -> n9 -> out`;
    const lines = await scheduleOf(statements, { optimisation });
    expect(nodes.map((_, at) => lines[at + 2].map(([mnemonic]) => mnemonic).join())).toEqual(
      "mov add add sub mpyll shl add xor and add".split(" "),
    );
  },
);

test("an order edge holds its end back until the start has its result", async () => {
  const gapWith = async (edge: string) => {
    const lines = await scheduleOf(`a [op=mul]\nb [op=add]\nx [op=const]; x -> {a b}; ${edge}`);
    return lines[3][0][1] - lines[2][0][1];
  };
  expect([await gapWith(""), await gapWith("a -> b [kind=order]")]).toEqual([0, 2]);
});

test("the IR interpreter runs a graph's module too", async () => {
  const graph = await readGraph(readText(shipped("biquad.dot")));
  expect(interpret([moduleOfGraph(graph)]).result).toBe(evaluateGraph(graph).result);
});

test.each(["mul", "div"])("a %s that the machine cannot run is named", async (op) => {
  const graph = await graphOf(`a [op=add]\nscale [op=${op}]\na -> scale`);
  expect(() => compileGraph(graph, loadMachine("vex", { set: ["cluster.mul=0"] }))).toThrow(
    `g.dot:3: node "scale" (${op}): this needs a multiplier, which vex lacks`,
  );
});

test("the command builds a graph in UTF-16 with hostile names, and its assembly runs the same", async () => {
  const [a, b] = ['"`;; stop ## line 9 of x"', '"$(é)\\" \x1b .word 1 /*"'];
  const text = `digraph {\r\n${a} [op=load]\r\n${b} [op=mul]\r\n${a} -> ${b}\r\n}\r\n`;
  const folder = scratch({ "g.dot": Buffer.from(`\ufeff${text}`, "utf16le") });
  const { result } = evaluateGraph(await readGraph({ name: "g.dot", text }));
  expect(vliwsim(["cc", "g.dot", "-o", "g.s", "--seed", "9"], folder).stderr).toBe("");
  expect(readFileSync(join(folder, "g.s"), "utf8")).toContain(`## 2: ${a} [op=load]`);
  for (const file of ["g.dot", "g.s"]) {
    const outcome: unknown = JSON.parse(
      vliwsim(["run", file, "--json", "--profile"], folder).stdout,
    );
    expect(outcome).toMatchObject({ result, functions: { graph: { operations: 6 } } });
  }
});
