import { defineConfig } from "vitest/config";
import { exposeScopes } from "./scripts/expose-scopes.js";

export default defineConfig({
  plugins: [exposeScopes],
  test: { include: ["test/**/*.test.ts"], setupFiles: ["test/setup.ts"], testTimeout: 120_000 },
});
