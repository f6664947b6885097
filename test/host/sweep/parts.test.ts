import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Pace } from "../../../src/cli/sweep-meter.js";
import { Binaries } from "../../../src/host/sweep/binaries.js";
import { CapturedOutput } from "../../../src/host/sweep/captured-output.js";
import { lockFolder } from "../../../src/host/sweep/lock.js";
import { OutputFolder } from "../../../src/host/sweep/output-folder.js";
import { hashOfPlugins } from "../../../src/host/sweep/plugin-files.js";
import { openSession } from "../../../src/host/sweep/session.js";
import { PointStore } from "../../../src/host/sweep/store.js";
import { loadMachine, loadProgram, type Image, type Machine } from "../../../src/index.js";
import { projectFile, scratch } from "../../helpers/command.js";
import { PRODUCT } from "../../helpers/sweeps.js";

test("a binary is shared by just those machines that would get the same", async () => {
  const binaries = new Binaries();
  const build = (machine: Machine) =>
    loadProgram([projectFile("programs/graphs/fir.dot")], machine);
  const first = await binaries.imageFor(loadMachine("vex"), "", build);
  for (const [set, isShared] of [
    ["dcache.size=1024", true],
    ["dcache.lineSize=16", true],
    ["stallOn=use", true],
    ["cluster.mul=1", false],
    ["memory.size=0x100000", false],
  ] as const) {
    const machine = loadMachine("vex", { set: [set] });
    const image = await binaries.imageFor(machine, "", build);
    expect([set, image === first]).toEqual([set, isShared]);
    expect(image).toEqual(await build(machine));
  }
});

test("a build that looks at more of a machine than those before it gets the true one", async () => {
  const binaries = new Binaries();
  const reading = (key: string) => async (machine: Machine) =>
    ({ entry: machine.components.dcache[key] }) as Image;
  await binaries.imageFor(loadMachine("vex"), "ways", reading("ways"));
  const small = loadMachine("vex", { set: ["dcache.size=1024"] });
  expect((await binaries.imageFor(small, "size", reading("size"))).entry).toBe(1024);
});

test("long output is cut, but all of it counts", () => {
  const [a, b] = [1, 2].map((last) => {
    const output = new CapturedOutput();
    for (let count = 0; count < 600_000; count++) output.write(65);
    output.write(last);
    return output.finish();
  });
  expect([a.isCut, a.text.length, a.text === b.text, a.hash === b.hash]).toEqual([
    ...[true, 256 << 10, true, false],
  ]);
});

test("what a plugin imports is part of its hash", () => {
  const folder = scratch({ "a.mjs": 'import "./b.mjs";', "b.mjs": 'import "./a.mjs"; // 1' });
  const before = hashOfPlugins([join(folder, "a.mjs")]);
  fs.appendFileSync(join(folder, "b.mjs"), "2");
  expect(hashOfPlugins([join(folder, "a.mjs")])).not.toBe(before);
});

test("a point that cannot be saved comes back once there is room, and a changed one is damaged", () => {
  const folder = scratch();
  const [store, result] = [new PointStore(folder), { kind: "timed-out", timeout: 17 } as const];
  expect(() => store.save("key", result)).toThrow(/cannot write it.* keeps its finished points/);
  fs.mkdirSync(join(folder, "points"));
  expect([store.read("key"), store.recover("key"), store.read("key")]).toEqual([
    ...[undefined, result, result],
  ]);
  const file = join(folder, "points/key.json");
  fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace('"timeout":17', '"timeout":18'));
  expect(store.read("key")).toBe("damaged");
});

test("a folder takes one sweep at a time, but the lock of one that is gone is not in the way", async () => {
  const folder = scratch();
  const unlock = await lockFolder(folder);
  await expect(lockFolder(folder)).rejects.toThrow(`running in it (process ${process.pid})`);
  unlock();
  const lock = (name: string) => join(folder, ".sweep/locks", name);
  fs.writeFileSync(lock("7-7-0@elsewhere"), "");
  await expect(lockFolder(folder)).rejects.toThrow("process 7 on elsewhere");
  fs.utimesSync(lock("7-7-0@elsewhere"), 0, 0);
  fs.writeFileSync(lock(`${spawnSync("true").pid}-7-0@${hostname()}`), "");
  (await lockFolder(folder))();
  expect(fs.readdirSync(lock(""))).toEqual([]);
});

test("a folder belongs to one sweep file, which may be edited or moved", async () => {
  const folder = scratch({ "a.toml": "", "b.toml": "" });
  const output = join(folder, "out");
  const as = (name: string, hash = "1", programs = ["p"]) =>
    new OutputFolder(output, { file: join(folder, name), hash, programs });
  const owner = as("a.toml");
  await owner.claim();
  owner.publish(new Map([["old.svg", ""]]));
  owner.release();
  expect(as("a.toml", "2", ["q", "p"]).inspect()).toBeUndefined();
  expect(() => as("a.toml", "2", ["q"]).inspect()).toThrow("when it had other programs");
  expect(() => as("b.toml").inspect()).toThrow(/results of another sweep/);
  fs.rmSync(join(folder, "a.toml"));
  expect(() => as("b.toml", "2").inspect()).toThrow(/results of another sweep/);

  const moved = as("b.toml");
  await moved.claim();
  fs.writeFileSync(join(output, "mine.svg"), "");
  moved.publish(new Map([["new.svg", ""]]));
  moved.release();
  expect(fs.readdirSync(output).sort()).toEqual([".sweep", "mine.svg", "new.svg", "points"]);
  fs.writeFileSync(join(output, ".sweep/owner.json"), "{");
  expect(as("b.toml").inspect()).toMatch("takes it over");
  fs.rmSync(join(output, ".sweep"), { recursive: true });
  expect(() => as("b.toml").inspect()).toThrow("holds files that are no results of a sweep");
});

test.each([
  ["lanez = [2, 4]", /:3: unknown key "core.lanez"; did you mean "lanes"\?$/],
  ["optimise = [1]", /:3: unknown key[^]*a sweep takes machine, .* O, H/],
  ["lanes = [2,\n3]", /:4: core.lanes must be one of 2, 4, 8, 16, not 3/],
  ["seed = [1, 2]\nmachine = ['vex', 'vexx']", /:4: unknown machine "vexx"/],
  ["machine = ['rvex', 'vex']\nlanes = [4, 8]", /:4: unknown key[^]*with machine = vex/],
  ["machine = 'vex'\nclusters = [1, 99]", /:4: clusters must be a whole number from 1 to 16/],
  ["O = ['2']", /:3: O must be one of 0, 1, 2, 3, 4, not the text "2"/],
  ["scheduler = ['lst']", /:3: unknown scheduler "lst"; did you mean "list"/],
  ["'D.a b' = [1]", /:3: D.a b does not name a macro/],
  ["cfg = ['none.cfg']", /:3: none.cfg: cannot read it/],
  ["seed = {from = 1, to = 6e4}\nlanes = [4, 5]\n[search]\nbudget = 2", /:4: core.lanes must/],
  ['machine = "vex"\ndcache.size = [1024,\n3000]', /s\.toml:5: .*size must be ways/],
])("%j is refused before anything runs", async (vary, message) => {
  const folder = scratch({ "p.s": PRODUCT, "s.toml": `programs = "p.s"\n[vary]\n${vary}` });
  await expect(openSession(join(folder, "s.toml"), { output: "" })).rejects.toThrow(message);
});

test("every example passes the checks", async () => {
  const folder = projectFile("configs/experiments");
  const names = fs.readdirSync(folder);
  expect(names).toContain("search.toml");
  for (const name of names) {
    const { sweep, variants } = await openSession(join(folder, name), { output: "" });
    expect(variants.at(sweep.baseline).machine).toHaveProperty("effective");
  }
});

test("the estimate leaves out reused points and the slow start", () => {
  const pace = new Pace();
  const at = (ran: number, seconds: number) =>
    pace.describe({ points: 1000, ran, reused: 896, failed: 1, filesLeft: 0 }, 1000 * seconds);
  expect(at(1, 30)).toBe("897 of 1,000 points, 1 failed");
  expect([at(2, 60), at(3, 62), at(4, 64)].at(-1)).toMatch(/, about 3 min 20 s left$/);
});
