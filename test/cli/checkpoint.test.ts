import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import {
  loadMachine,
  loadProgram,
  memoryHost,
  openCheckpoint,
  outcomeOf,
  programHost,
  saveCheckpoint,
  simulate,
  Simulation,
} from "../../dist/index.js";
import { fixture } from "../helpers/cases.js";
import { example, projectFile, scratch, vliwsim } from "../helpers/command.js";
import { withoutEngine } from "../helpers/outcomes.js";

const FIR = projectFile("programs/kernels/fir.c");

const COPIER = `#include <stdio.h>
int main(int argc, char **argv) {
  FILE *in = fopen(argv[1], "r"), *out = fopen("out.txt", "w");
  setvbuf(in, 0, _IONBF, 0), setvbuf(out, 0, _IONBF, 0), setvbuf(stdin, 0, _IONBF, 0);
  for (int c; (c = fgetc(in)) != EOF;) fputc(c, out), fputc(getchar(), out);
  return argc;
}`;

test.each(["vex-2c", "rvex-cached"])(
  "on %s, a run in stages ends as one in a piece does",
  async (name) => {
    const machine = loadMachine(name);
    const image = await loadProgram([FIR], machine);
    const file = join(scratch(), "a.checkpoint");
    const interrupts = [{ cycle: 10, context: 0, id: 3 }];
    let simulation = new Simulation(machine, image, { interrupts, engine: "compiled" });
    for (const [stage, cycles] of [0, 57, 9001, 12_345].entries()) {
      simulation.run(cycles);
      saveCheckpoint(simulation, `${file}${stage}`);
      simulation = openCheckpoint(`${file}${stage}`).resume({
        engine: stage % 2 ? "compiled" : "clocked",
      });
    }
    simulation.run();
    expect(withoutEngine(simulate(machine, image, { interrupts }))).toMatchObject(
      withoutEngine(outcomeOf(simulation)),
    );
  },
);

test("open files and standard input go on where they were", async () => {
  const folder = scratch({ "copy.c": COPIER, "in.txt": "abcdefghijklmnopqrst" });
  const machine = loadMachine("vex");
  const image = await loadProgram([join(folder, "copy.c")], machine);
  const stdin = new TextEncoder().encode("ABCDEFGHIJKLMNOPQRST");
  const hostIn = (granted?: string) => ({
    ...programHost({ args: ["copy", "in.txt"], folder: granted }),
    stdin: memoryHost({ stdin }).stdin,
  });
  const written = () =>
    existsSync(join(folder, "out.txt")) ? readFileSync(join(folder, "out.txt"), "utf8") : "";
  const first = new Simulation(machine, image, { host: hostIn(folder) });
  while (written().length < 9) first.run(50);
  saveCheckpoint(first, join(folder, "half.checkpoint"));
  const saved = openCheckpoint(join(folder, "half.checkpoint"));
  expect(() => saved.resume({ host: hostIn() })).toThrow(/had "in.txt" open.*--dir/);
  const starved = saved.resume({ host: { ...hostIn(folder), stdin: memoryHost().stdin } });
  expect(() => starved.run()).toThrow("give it the same input again");
  const second = saved.resume({ host: hostIn(folder) });
  second.run();
  expect([outcomeOf(second).result, written()]).toEqual([
    2,
    "aAbBcCdDeEfFgGhHiIjJkKlLmMnNoOpPqQrRsStT",
  ]);
});

test("an interrupt can be added behind the checkpoint", async () => {
  const machine = loadMachine("rvex");
  const image = await loadProgram([example("handlers.c")], machine);
  const file = join(scratch(), "a.checkpoint");
  const early = new Simulation(machine, image);
  early.run(500);
  saveCheckpoint(early, file);
  const at = (cycle: number) => ({ interrupts: [{ cycle, context: 0, id: 7 }] });
  const resumed = openCheckpoint(file).resume(at(3000));
  resumed.run(20_000 - 500);
  expect(simulate(machine, image, { ...at(3000), maxCycles: 20_000 })).toMatchObject(
    outcomeOf(resumed),
  );
  expect(() => openCheckpoint(file).resume(at(499))).toThrow("the checkpoint is at 500");
});

// Each was saved in the middle of fir.c. They are never made anew: later releases must open them.
test.each(readdirSync(fixture("checkpoints")))("the stored %s runs to its end", (name) => {
  const printed: number[] = [];
  const simulation = openCheckpoint(fixture(`checkpoints/${name}`)).resume({
    host: memoryHost({ stdout: (byte: number) => void printed.push(byte) }),
  });
  expect(simulation.cycle).toBe(12_000);
  simulation.run(1e6);
  expect(String.fromCharCode(...printed)).toBe("fir 8f3e5722\n");
});

describe("the command", () => {
  const stored = readFileSync(fixture("checkpoints/format-1-vex.checkpoint"));
  const edited = (change: object) =>
    gzipSync(JSON.stringify({ ...JSON.parse(gunzipSync(stored).toString()), ...change }));

  test("saves at the limit, and goes on from there", () => {
    const folder = scratch({ "a.checkpoint": stored });
    const first = vliwsim(
      ["run", "a.checkpoint", "--max-cycles", "20000", "--checkpoint", "b c.checkpoint"],
      folder,
    );
    expect(first).toMatchObject({
      status: 124,
      stderr: expect.stringContaining("vliwsim run 'b c.checkpoint'"),
    });
    const second = vliwsim(["run", "b c.checkpoint", "--checkpoint", "d.checkpoint"], folder);
    expect(second).toMatchObject({
      status: 0,
      stdout: "fir 8f3e5722\n",
      stderr: expect.stringContaining("d.checkpoint is not written"),
    });
    expect(readdirSync(folder).sort()).toEqual(["a.checkpoint", "b c.checkpoint"]);
  });

  test.each([
    [stored.subarray(0, 5000), [], "is damaged"],
    [edited({ checkpointFormat: 2 }), [], "upgrade vliwsim"],
    [edited({ state: {} }), [], "damaged at state.cycle"],
    [edited({ machine: 'extends = "rvex"' }), [], "does not fit its machine"],
    [stored, ["-m", "rvex"], "leave out --machine"],
    [stored, ["--max-cycles", "1000"], "at cycle 12,000, behind the end of --max-cycles"],
    [stored, ["--checkpoint", "a.checkpoint"], "is an input too"],
  ])("refuses what it cannot resume, case %#", (bytes, more, message) => {
    const folder = scratch();
    writeFileSync(join(folder, "a.checkpoint"), bytes);
    const { status, stderr } = vliwsim(["run", "a.checkpoint", ...more], folder);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(new RegExp(`^a.checkpoint: .*${message}`)),
    ]);
  });
});
