import { expect, test } from "vitest";
import { loadProgram, proveGeneric } from "../../src/index.js";
import { Bench } from "../../src/verify/lockstep/bench.js";
import { Campaign } from "../../src/verify/lockstep/campaign.js";
import { benchMachine, fixture } from "../helpers/cases.js";
import { projectFile } from "../helpers/command.js";
import { mutant } from "./mutants.js";
import { rvex } from "./sources.js";

const MUTANTS = Number(process.env.MUTANTS ?? 1000);
const FIRST = Number(process.env.FC_SEED ?? 0);

const PROGRAMS = [
  ["random-generic-1000", "align2"],
  ["random-generic-1010", "align8"],
  ["branch-call-return-align2", "align2"],
  ["stopbit-mixed", "align2"],
  ["lean-random-1070", "lean"],
].map(([name, core]) => ({
  file: fixture(`rvex/cases/${name}/prog.s`),
  machine: benchMachine(core),
  options: {},
}));
PROGRAMS.push({
  file: projectFile("test/verify/calls.c"),
  machine: rvex,
  options: { generic: true },
});

test(`of ${MUTANTS} mutants, the proof passes none that lockstep shows to diverge`, async () => {
  const originals = [];
  for (const { file, machine, options } of PROGRAMS) {
    const image = await loadProgram([file], machine, options);
    expect(proveGeneric(machine, image)).toMatchObject({ violations: [], unproved: [] });
    originals.push({
      file,
      machine,
      image,
      addresses: [...image.lines.keys()]
        .filter((at) =>
          image.segments.some(
            (own) => own.code && at >= own.address && at < own.address + own.bytes.length,
          ),
        )
        .sort((a, b) => a - b),
    });
  }
  const counts = { refused: 0, unproved: 0, passed: 0, refusedAndRun: 0, refusedAndDiverged: 0 };
  const escaped = [];
  for (let seed = FIRST; seed < FIRST + MUTANTS; seed++) {
    const { file, machine, image, addresses } = originals[Math.floor(seed / 3) % originals.length];
    const changed = mutant(image, addresses, seed);
    const diverges = () =>
      new Campaign(new Bench(machine, changed.image, {}, 1500), machine.core, {
        seed,
        pauses: Number(process.env.PAUSES ?? 30),
        sequences: 1,
      }).run();
    const { violations, unproved } = proveGeneric(machine, changed.image);
    const verdict = violations.length > 0 ? "refused" : unproved.length > 0 ? "unproved" : "passed";
    counts[verdict]++;
    if (verdict === "passed" && diverges())
      escaped.push({ file, seed, kind: changed.kind, at: changed.at });
    // Lockstep must be able to see what the proof refuses, or agreeing with it would mean nothing.
    if (verdict !== "refused" || counts.refused % 20 !== 0) continue;
    counts.refusedAndRun++;
    if (diverges()) counts.refusedAndDiverged++;
  }
  if (process.env.MUTANTS) console.log(counts);
  expect(escaped).toEqual([]);
  expect(counts.passed).toBeGreaterThan(MUTANTS / 10);
  expect(counts.refusedAndDiverged).toBeGreaterThan(counts.refusedAndRun / 5);
}, 3_600_000);
