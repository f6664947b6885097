import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, scratch, vliwsim } from "../helpers/command.js";
import { readVcd } from "../helpers/vcd-reader.js";
import { END, spelt } from "../verify/sources.js";

/** At full width the result is 1. It takes a pause behind the first pair of line 4 to make it 10. */
const LATE = spelt(`||| mov r4 = 3 | mpyl r5 = r4, r4; nop; add r3 = r5, 1; nop || ${END}`);

test("a divergence comes with its line, a waveform, and a command that replays it", () => {
  const folder = scratch({ "it's late.s": LATE });
  const { status, stdout } = vliwsim(["verify", "it's late.s"], folder);
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /source +it's late\.s:11: add \$r0\.3 = \$r0\.5, 1\n +rule +register-hazard\n/,
  );
  expect(readdirSync(folder)).toContain("it's late.divergence.html");

  const replay = /replay +vliwsim (.*)/.exec(stdout)[1];
  const shell = spawnSync("sh", ["-c", `"$0" "$1" ${replay}`, process.execPath, COMMAND], {
    cwd: folder,
  });
  expect([shell.status, vliwsim(["run", "it's late.s"], folder).status]).toEqual([10, 1]);
  const again = ["verify", "it's late.s", ...replay.split(" ").slice(-4), "--no-wave", "--json"];
  expect(JSON.parse(vliwsim(again, folder).stdout).lockstep.agrees).toBe(false);
});

test("the command that replays keeps the sizes of the stacks", () => {
  const stacks = ["--stack", "8192", "--context-stack", "512"];
  const { stdout } = vliwsim(["verify", "p.s", "--no-wave", ...stacks], scratch({ "p.s": LATE }));
  expect(/replay +vliwsim (.*)/.exec(stdout)[1]).toContain(stacks.join(" "));
});

test("--json has the contract's keys, and a VCD holds both runs", async () => {
  const folder = scratch({ "p.s": LATE });
  const { stdout } = vliwsim(["verify", "p.s", "--json", "--wave", "both.vcd"], folder);
  expect(JSON.parse(stdout)).toMatchObject({
    generic: false,
    violations: [
      { rule: "register-hazard", address: 32, message: expect.stringMatching(/^p\.s:11: /) },
    ],
    unproved: [],
    waveform: "both.vcd",
  });
  const { variables, changesOf } = await readVcd(readFileSync(join(folder, "both.vcd"), "utf8"));
  const results = [...variables.keys()].filter((path) => path.endsWith("registers.context0.r3"));
  expect(results.map((path) => changesOf(path).at(-1)[1])).toEqual([1, 10]);
});

test("what asm makes generic, at a cost that it reports, verify accepts from the bare binary", () => {
  const folder = scratch({ "p.s": spelt(`ldw r4 = 0[r0] | add r3 = r4, 1 | ${END}`) });
  const refused = vliwsim(["asm", "--generic", "p.s", "-o", "p.srec"], folder);
  expect([refused.status, refused.stderr]).toEqual([
    2,
    expect.stringMatching(/^p\.s:3: .*--generic=reschedule/),
  ]);
  const { stderr } = vliwsim(["asm", "--generic=reschedule", "p.s", "-o", "p.srec"], folder);
  expect(stderr).toMatch(/p\.srec: generic, for \+0 cycles \(\+0\.0% of 4\).*\+0 bytes/);
  const { status, stdout } = vliwsim(["verify", "p.srec"], folder);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/verdict +proved generic\n$/)]);
  expect(readdirSync(folder)).toEqual(["p.s", "p.srec"]);
});

test("generic C keeps its bytes by way of assembly, and its cost is measured", () => {
  const folder = scratch({ "a.c": "volatile int n = 70; int main(void) { return n / (n - 63); }" });
  for (const [input, output, ...more] of [
    ["a.c", "a.s", "--generic"],
    ["a.c", "direct.bin", "--generic"],
    ["a.s", "indirect.bin"],
  ])
    vliwsim(["cc", input, "-o", output, ...more], folder);
  expect(readFileSync(join(folder, "indirect.bin"))).toEqual(
    readFileSync(join(folder, "direct.bin")),
  );
  const cyclesOf = (...more: string[]) =>
    JSON.parse(vliwsim(["run", "a.c", "--json", ...more], folder).stdout).cycles;
  const { stdout } = vliwsim(
    ["verify", "a.c", "--generic", "--json", "--pauses", "20", "--sequences", "2"],
    folder,
  );
  expect(JSON.parse(stdout)).toMatchObject({
    generic: true,
    cost: { cycles: { plain: cyclesOf(), generic: cyclesOf("--generic") } },
  });
});

test.each([
  ["verify p.s -m vex", /vex is not reconfigurable.*-m rvex/],
  ["verify p.s --configuration 0x1231", /0x1231 is no configuration of rvex: each context needs/],
  ["verify p.s --wave out.png", /out\.png: the extension picks the format/],
  ["asm p.s --generic=hard -o p.elf", /no strength "hard"; use reorder, split, reschedule/],
  ["run p.bin --generic", /p\.bin: is linked already/],
])("%s is refused", (command, message) => {
  const { status, stderr } = vliwsim(
    command.split(" "),
    scratch({ "p.s": LATE, "p.bin": new Uint8Array(8) }),
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
