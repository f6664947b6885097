import { resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { exposeScopes } from "./scripts/expose-scopes.js";

export default defineConfig({
  plugins: [exposeScopes],
  test: {
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/setup.ts"],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    testTimeout: 120_000,
    // Tests leave the user's own cache alone.
    env: { VLIWSIM_CACHE: resolve(import.meta.dirname, "node_modules/.cache/vliwsim-tests") },
  },
});
