// For `npm run test:slurm`, which starts a Slurm of its own around these tests.
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: { include: ["test/slurm/*.slurm.ts"], testTimeout: 300_000 },
});
