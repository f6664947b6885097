import { expect, test } from "vitest";
import { loadProgram, proveGeneric } from "../../src/index.js";
import { Bench, loaderFor, type Loader } from "../../src/verify/lockstep/bench.js";
import { Campaign } from "../../src/verify/lockstep/campaign.js";
import { benchMachine, fixture } from "../helpers/cases.js";
import { projectFile } from "../helpers/command.js";
import { FULL } from "../helpers/sampling.js";
import { mutant } from "./mutants.js";
import { rvex } from "./sources.js";

const MUTANTS = Number(process.env.MUTANTS ?? (FULL ? 1000 : 360));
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

/** Building a circuit takes longer than these runs, so each configuration's is used again. */
function recycling(machine): Loader {
  const built = new Map();
  return (image, { configuration, ...stimuli }) => {
    if (!built.has(configuration)) {
      const simulation = loaderFor(machine)({ ...image, segments: [] }, { configuration });
      built.set(configuration, { simulation, empty: simulation.circuit.snapshot() });
    }
    const { simulation, empty } = built.get(configuration);
    simulation.circuit.finish();
    simulation.circuit.restore(empty);
    for (const { address, bytes } of image.segments)
      simulation.components.get("memory").load(address, bytes);
    simulation.steer(stimuli);
    return simulation;
  };
}

test(`of ${MUTANTS} mutants, the proof passes none that lockstep shows to diverge`, async () => {
  const originals = [];
  for (const { file, machine, options } of PROGRAMS) {
    const image = await loadProgram([file], machine, options);
    expect(proveGeneric(machine, image)).toMatchObject({ violations: [], unproved: [] });
    originals.push({
      load: recycling(machine),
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
  const counts = { refused: 0, unproved: 0, passed: 0, hazards: 0, hazardsShown: 0 };
  const escaped = [];
  for (let seed = FIRST; seed < FIRST + MUTANTS; seed++) {
    const { file, machine, image, addresses, load } =
      originals[Math.floor(seed / 3) % originals.length];
    const changed = mutant(image, addresses, seed);
    const diverges = () =>
      new Campaign(new Bench(machine, changed.image, load, 1500), machine.core, {
        seed,
        pauses: Number(process.env.PAUSES ?? 40),
        sequences: 1,
      }).run();
    const { violations, unproved } = proveGeneric(machine, changed.image);
    const verdict = violations.length > 0 ? "refused" : unproved.length > 0 ? "unproved" : "passed";
    counts[verdict]++;
    if (verdict === "passed" && diverges())
      escaped.push({ file, seed, kind: changed.kind, at: changed.at });
    // Lockstep must be able to see what the proof refuses, or agreeing with it would mean nothing.
    // A misplaced syllable mostly traps at every width alike, so only hazards count.
    const hazardous =
      violations.length > 0 && violations.every(({ rule }) => /hazard|early/.test(rule));
    if (!hazardous) continue;
    counts.hazards++;
    if (diverges()) counts.hazardsShown++;
  }
  if (process.env.MUTANTS) console.log(counts);
  expect(escaped).toEqual([]);
  expect(counts.passed).toBeGreaterThan(MUTANTS / 10);
  expect(counts.hazardsShown).toBeGreaterThan(counts.hazards / 3);
}, 3_600_000);
