// Runs every benchmark, or those whose names are given. Each has a process, and a JIT, of its own.
import { execFileSync } from "node:child_process";
import { here } from "./measure.js";

const NAMES = ["simulator", "engines", "compiler", "quality", "proof", "package", "page", "sweep"];
const wanted = process.argv.slice(2);
for (const name of wanted.length > 0 ? wanted : NAMES) {
  execFileSync(process.execPath, ["--expose-gc", here(`${name}.js`)], { stdio: "inherit" });
}
