import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { example, projectFile, scratch, vliwsim } from "../helpers/command.js";

const json = (args: string[], cwd?: string) => JSON.parse(vliwsim([...args, "--json"], cwd).stdout);

test("every machine that is listed runs a program", () => {
  const names = json(["list"]).machines.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(["rvex", "rvex-cached"]));
  for (const machine of names) {
    const program = example(machine.startsWith("c62") ? "c6201/dot-product.asm" : "trap.s");
    expect(json(["run", program, "-m", machine])).toMatchObject({
      machine,
      status: "exited",
    });
  }
});

test("what `machine` prints is a machine file", () => {
  const changed = ["rvex-cached", "--set", "lanes=4"];
  const folder = scratch({ "own.toml": vliwsim(["machine", ...changed]).stdout });
  const reread = json(["machine", "own.toml"], folder);
  expect(reread).toEqual(json(["machine", ...changed]));
  expect(reread.signals).toContainEqual({
    path: "core.lane3.stage3.syllable",
    kind: "register",
    width: 32,
  });
});

test("a CommonJS plugin loads, and is told if its component is not one of ours", () => {
  const folder = scratch({
    "p.cjs": `exports.default = ({ defineComponent }) =>
      defineComponent({ name: "alien", description: "", parameters: {}, build: () => ({ component: {} }) });`,
  });
  const args = ["machine", "--plugin", "p.cjs", "--set", "components.extra.type=alien"];
  expect(vliwsim(args, folder).stderr).toMatch(/no Component of this copy of vliwsim/);
});

test("the typed example adds a timer, but only with --plugin", () => {
  const compiler = projectFile("node_modules/typescript/bin/tsc");
  execFileSync(process.execPath, [compiler, "-p", example("plugin")]);
  const run = ["run", example("plugin/timer.s"), "-m", example("plugin/timer.toml")];

  const refused = vliwsim(run);
  expect(refused.status).toBe(2);
  expect(refused.stderr).toMatch(/timer\.toml:8: .*"timer".*--plugin/);

  const traced = ["--plugin", example("plugin/timer.js"), "--trace", "-"];
  const { stdout } = vliwsim([...run, ...traced, "--events", "store,interrupt"]);
  const [set, fired, ...more] = stdout.match(/.+/g)!.map((line) => JSON.parse(line));
  expect([set.value, fired.event, more]).toEqual([100, "interrupt", []]);
  expect(fired.cycle - set.cycle).toBeGreaterThan(100);
  expect(fired.cycle - set.cycle).toBeLessThan(110);
});
