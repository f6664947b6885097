import { expect, test } from "vitest";
import { assemble } from "../../src/assembler/program.js";
import { loadMachine } from "../../src/host/machines.js";
import { loadProgram } from "../../src/host/programs.js";
import { codeReader } from "../../src/pictures/instructions.js";
import { routinesOf } from "../../src/pictures/routines.js";
import { scheduleDot } from "../../src/pictures/schedule-grid.js";
import { withTrueFunctions } from "../../src/pictures/true-functions.js";
import { Activity } from "../../src/simulation/cores/core-view.js";
import { Simulation } from "../../src/simulation/simulation.js";
import { fixture } from "../helpers/cases.js";
import { projectFile } from "../helpers/command.js";

const machine = loadMachine("c6201");
const DOT_PRODUCT = projectFile("programs/examples/c6201/dot-product.asm");

test.each(["switchvm-O2", "asmloops-O2", "fft-O2-be"])(
  "the control-flow graph of %s has each step that a run takes",
  async (name) => {
    const image = await loadProgram([fixture(`c6x/programs/${name}/prog.elf`)], machine);
    const reader = codeReader(machine, image);
    const blocks = routinesOf(reader, {}).flatMap((own) => own.blocks);
    const drawn = new Map(
      blocks.flatMap(({ instructions, edges }) =>
        instructions.map(({ address, bytes }, at) => [
          address,
          at < instructions.length - 1 ? [address + bytes] : edges.map(({ to }) => to),
        ]),
      ),
    );
    const simulation = new Simulation(machine, image);
    const [context] = simulation.view.contexts;
    const steps = new Map<string, number[]>();
    let last = -1;
    const sample = () => {
      if (context.activity === Activity.commit)
        steps.set(`${last} ${context.address}`, [last, (last = context.address)]);
    };
    simulation.circuit.attach({ sample });
    simulation.run(20_000);
    const leaves = (from: number) => reader.at(from)?.exits.some(({ kind }) => kind !== "jump");
    const inside = [...steps.values()].filter(([from]) => drawn.has(from) && !leaves(from));
    expect(inside.length).toBeGreaterThan(50);
    expect(inside.filter(([from, to]) => !drawn.get(from)?.includes(to))).toEqual([]);
  },
);

test("a pipelined loop of one packet is one block, with a column for each unit", async () => {
  const image = await loadProgram([DOT_PRODUCT], machine);
  const [{ blocks, nameOf }] = routinesOf(
    codeReader(machine, withTrueFunctions(machine, image)),
    {},
  );
  expect(
    blocks.map(({ name, instructions, edges }) => [
      name,
      instructions.length,
      edges.map(({ to }) => nameOf(to)),
    ]),
  ).toEqual([
    ["_c_int00", 9, ["loop"]],
    ["loop", 1, ["L2", "loop"]],
    ["L2", 2, []],
  ]);
  expect(scheduleDot(machine, image).match(/>\.[LSMD][12]</g)).toHaveLength(8);
});

test("two branches that test one value are taken together, or not at all", () => {
  const text = `_start: [a1] b tail\n[a1] b b3\nnop 4\nother: b b3\nnop 5\ntail: nop\ndead: idle`;
  const image = withTrueFunctions(machine, assemble([{ name: "x.s", text }], machine));
  const [{ blocks, nameOf }] = routinesOf(codeReader(machine, image), {});
  expect(blocks.map(({ name, edges }) => [name, edges.map(({ to }) => nameOf(to))])).toEqual([
    ["_start", ["other", "tail"]],
    ["other", []],
    ["tail", []],
  ]);
});
