import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadMachine, writeElf } from "../../src/index.js";
import { example, scratch, vliwsim } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";

const FILES = {
  "ok.s": "stop\n;;\n;;\n",
  "key.toml": 'extends = "rvex"\n[core]\nlanse = 4\n',
  "syntax.toml": 'extends = "rvex"\n[core\n',
  "a.toml": 'extends = "b.toml"\n',
  "b.toml": '\nextends = "a.toml"\n',
  "core.toml": 'extends = "rvex"\n[core]\nlanes = 2\nlaneGroups = 4\n',
  "overlap.toml": 'extends = "rvex"\n[components.uart]\nbases = [0x100]\n',
  "removed.toml": 'extends = "rvex"\n[components]\nuart = false\n',
  "loop.toml": 'extends = "rvex"\n[wires]\n"core.control0.run" = "core.context0.trapEntry.run"\n',
  "mnemonic.s": ";;\n ad $r0.1 = $r0.2, 3\n;;\n",
  "register.s": "add $r0.64 = $r0.2, 3\n;;\n",
  "symbol.s": "loop:\n goto lop\n;;\n",
  "full.s": `${"ldw $r0.1 = 0[$r0.2]\n".repeat(5)};;\n`,
  "deep.s": `.word ${"(".repeat(100_000)}1${")".repeat(100_000)}\n`,
  "sum.srec": "S3090000000060000000FF\n",
  "cut.elf": writeElf(loadAssembly(example("hello.s"), loadMachine("rvex"))).slice(0, 100),
  "plugin.js": "export default 7;\n",
};

test.each([
  ["run ok.s -m key.toml", /^key\.toml:3: .*"core.lanse".*did you mean "lanes"/],
  ["run ok.s -m syntax.toml", /^syntax\.toml:2: /],
  ["run ok.s -m a.toml", /^b\.toml:2: extends goes in a circle/],
  ["run ok.s -m core.toml", /^core\.toml:4: 2 lanes cannot form 4 lane groups/],
  ["run ok.s -m overlap.toml", /^overlap\.toml:3: .*memory and uart both answer 0x100/],
  ["run ok.s -m removed.toml", /^removed\.toml:3: .*"uart", which is no component/],
  ["run ok.s -m loop.toml", /^loop\.toml:3: combinational loop/],
  ["run ok.s -m rvx", /unknown machine "rvx".*"rvex"/],
  ["run mnemonic.s", /^mnemonic\.s:2: .*"ad".*"add"/],
  ["run register.s", /^register\.s:1: .*\$r0\.64/],
  ["run symbol.s", /^symbol\.s:2: .*"lop".*"loop"/],
  ["run full.s", /^full\.s:\d: .*memory/],
  ["run deep.s", /^deep\.s:1: .*nest/],
  ["run sum.srec", /^sum\.srec:1: .*checksum/],
  ["run cut.elf", /^cut\.elf: .*(truncated|cut short)/],
  ["run absent.s", /^absent\.s: /],
  ["run ok.s --plugin plugin.js", /^plugin\.js: /],
  ["run ok.s --wave w.svg --window 0:5000", /--vcd/],
  ["run ok.s --vcd w.vcd --signals core.lame0", /no signal matches "core.lame0"/],
  ["run ok.s --vcd w.vcd --trace nowhere/t.jsonl", /^nowhere\/t\.jsonl: /],
  ["run ok.s --configuration 0x1010", /no configuration of rvex/],
  ["run ok.s --irq 5:9:1", /contexts are 0 to 3/],
  ["run ok.s --vcd ok.s", /^ok\.s: is an input too/],
  ["asm ok.s -o ok.s", /^ok\.s: is an input too/],
  ["disasm cut.elf", /^cut\.elf: /],
  ["machine key.toml", /^key\.toml:3: /],
])("%s is refused in one line, and no file changes", (command, message) => {
  const folder = scratch(FILES);
  const { status, stdout, stderr } = vliwsim(command.split(" "), folder);
  expect(stderr).toMatch(message);
  expect({ status, stdout, lines: stderr.split("\n").length - 1 }).toEqual({
    status: 2,
    stdout: "",
    lines: 1,
  });
  expect(readdirSync(folder).sort()).toEqual(Object.keys(FILES).sort());
  expect(readFileSync(join(folder, "ok.s"), "utf8")).toBe(FILES["ok.s"]);
});
