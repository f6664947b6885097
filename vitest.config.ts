import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { exposeScopes } from "./scripts/expose-scopes.js";

/** These replace a module, so they cannot share theirs with other files. */
const MOCKING = ["test/host/clang-cache.test.ts"];

/** These start first, so that no worker is left alone with one at the end. */
const LONG = [
  "programs/kernels",
  "cli/sweep",
  "hardware/rtl-cases",
  "runtime/programs",
  "trace/page",
  "compiled/hand-over",
  "compiler/random-programs",
  "compiled/random",
  "runtime/contexts",
  "hardware/vex/random",
  "verify/lockstep",
  "compiler/c-programs",
  "compiler/c62x/gcc",
  "compiler/c62x/random",
  "runtime/soft-float",
  "programs/hp-kernels",
  "simulation/custom/from-c",
  "cli/cc",
  "cli/verify",
  "verify/mutation",
  "simulation/invariance",
  "cli/sweep-slurm",
  "compiler/random-loops",
  "hardware/signal-widths",
];

/** A fresh install has no record of durations, and the default then goes by the size of a file. */
class LongFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const isEarly = ({ moduleId, project }: TestSpecification) =>
      project.config.isolate || LONG.some((name) => moduleId.endsWith(`/test/${name}.test.ts`));
    const sorted = await super.sort(files);
    return [...sorted.filter(isEarly), ...sorted.filter((file) => !isEarly(file))];
  }
}

/** Every core has a worker already, so collect garbage less often, and without helper threads. */
const GC_FLAGS = ["--max-semi-space-size=64", "--no-parallel-scavenge"];

const here = (path: string) => resolve(import.meta.dirname, path);
const preload = `--require ${JSON.stringify(here("test/helpers/lighter-clang.cjs"))}`;
const sources = here("src")
  .replaceAll("\\", "/")
  .replace(/[^\w/]/g, "\\$&");

export default defineConfig({
  plugins: [exposeScopes],
  test: {
    setupFiles: ["test/setup.ts"],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    testTimeout: 120_000,
    sequence: { sequencer: LongFirst },
    env: {
      // Tests leave the user's own cache alone.
      VLIWSIM_CACHE: process.env.VLIWSIM_TEST_CACHE ?? here("node_modules/.cache/vliwsim-tests"),
      NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} ${preload}`,
      // No test uses TLS, and reading certificates more than doubles the time that Node takes to start.
      NODE_EXTRA_CA_CERTS: "",
    },
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      {
        extends: true,
        test: {
          name: "shared",
          include: ["test/**/*.test.ts"],
          exclude: MOCKING,
          // Sharing modules keeps the JIT warm, which saves a third of the time.
          isolate: false,
          execArgv: [
            ...GC_FLAGS,
            "--import",
            pathToFileURL(here("test/helpers/native-sources.js")).href,
          ],
          server: { deps: { external: [new RegExp(`^${sources}/`)] } },
        },
      },
      { extends: true, test: { name: "isolated", include: MOCKING } },
    ],
  },
});
