// Installs what `npm pack` makes outside the checkout, read-only, and runs C with it.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { here, median, nodeTime, report } from "./measure.js";

const folder = mkdtempSync(join(tmpdir(), "vliwsim-"));
const installed = join(folder, "package");
const modules = join(folder, "node_modules");

const contents = () =>
  ["", ...readdirSync(installed, { recursive: true })].map((name) => join(installed, name));
const stamps = () => contents().map((path) => `${path} ${statSync(path).mtimeMs}`);

function install() {
  const options = { cwd: here("../.."), encoding: "utf8" };
  const pack = ["pack", "--ignore-scripts", "--silent", "--pack-destination", folder];
  const archive = execFileSync("npm", pack, options).trim().split("\n").at(-1);
  execFileSync("tar", ["xzf", archive], { cwd: folder });
  // Only the declared dependencies, without going to a registry for them.
  const { dependencies } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  for (const name of Object.keys(dependencies)) {
    mkdirSync(dirname(join(modules, name)), { recursive: true });
    symlinkSync(here(`../../node_modules/${name}`), join(modules, name));
  }
  for (const path of contents()) chmodSync(path, 0o555);
}

try {
  install();
  const before = stamps().join();
  const source = join(folder, "hello.c");
  writeFileSync(source, '#include <stdio.h>\nint main(void) { printf("%d\\n", 42); }\n');
  const command = [join(installed, "dist/vliwsim.cjs"), "run", source, "-m", "vex-4c"];
  const run = () => nodeTime(command, { VLIWSIM_CACHE: join(folder, "cache") });
  const first = run();
  // From here on, a run that started Clang would fail.
  rmSync(join(modules, "@yowasp/clang"));
  const second = median(Array.from({ length: 7 }, run));
  const sweep = join(folder, "sweep.toml");
  writeFileSync(
    sweep,
    `programs = [${JSON.stringify(source)}]\nvary.machine = ["vex", "vex-2c"]\n`,
  );
  // Its workers and its plots must load from there too.
  const sweeping = [command[0], "sweep", sweep, "-o", join(folder, "results")];
  nodeTime(sweeping, { VLIWSIM_CACHE: join(folder, "cache") });
  // Root writes where it likes.
  if (stamps().join() !== before) throw new Error("a run changed the installed package");
  const times = `(${second | 0} to ${first | 0} ms; read-only, then without Clang)`;
  report("installed: second run of C / first", (second / first).toFixed(2), times);
} finally {
  for (const path of contents()) chmodSync(path, 0o755);
  rmSync(folder, { recursive: true });
}
