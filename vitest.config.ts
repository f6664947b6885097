import { resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { exposeScopes } from "./scripts/expose-scopes.js";

/** These replace a module, so they cannot share theirs with other files. */
const MOCKING = ["test/host/clang-cache.test.ts"];

export default defineConfig({
  plugins: [exposeScopes],
  test: {
    setupFiles: ["test/setup.ts"],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    testTimeout: 120_000,
    // Tests leave the user's own cache alone.
    env: { VLIWSIM_CACHE: resolve(import.meta.dirname, "node_modules/.cache/vliwsim-tests") },
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      {
        extends: true,
        // Sharing modules keeps the JIT warm, which saves a third of the time.
        test: { name: "shared", include: ["test/**/*.test.ts"], exclude: MOCKING, isolate: false },
      },
      { extends: true, test: { name: "isolated", include: MOCKING } },
    ],
  },
});
