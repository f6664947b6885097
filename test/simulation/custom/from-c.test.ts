import { expect, test } from "vitest";
import { example, vliwsim } from "../../helpers/command.js";

const run = (...args: string[]) =>
  vliwsim(["run", "blend.c", "-m", "pixels.toml", "--check", "--json", ...args], example("custom"));

test.each([
  ["-O0", "1"],
  ["-O3", "1"],
  ["-O3", "2"],
])("at %s on %s clusters, a plugin and C give the same answer in the same cycles", (level, n) => {
  // In this order, only the first run has to load Clang.
  const [inC, plugin] = [["pixels.c"], ["--plugin", "pixels.mjs"]].map((meaning) =>
    JSON.parse(run(level, "--set", `clusters=${n}`, ...meaning).stdout),
  );
  // The lowest byte starts at (0x20 + 0x10) / 2, and the highest ends at (0x8f + 0xbe) / 2.
  expect(plugin).toMatchObject({ stdout: "from 24 to 166\n", hazards: [] });
  expect(plugin.counters["core.custom.operations"]).toBe(2 * 64);
  expect(inC).toEqual({ ...plugin, simulationSeconds: inC.simulationSeconds });
});

test("an operation without a definition is named, with its line", () => {
  const { status, stderr } = run();
  expect(stderr).toMatch(/blend\.c:24: asm,18 with 1 result has no definition/);
  expect(status).toBe(2);
});
