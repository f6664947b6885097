import fc from "fast-check";
import { FULL } from "./helpers/sampling.js";
import "./helpers/source-lines.js";

// Seeded, so that a failure repeats. FC_SEED and FC_RUNS explore further.
fc.configureGlobal({
  seed: Number(process.env.FC_SEED ?? 2016),
  numRuns: Number(process.env.FC_RUNS ?? (FULL ? 100 : 40)),
});
