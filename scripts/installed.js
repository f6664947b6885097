import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./stamp.js";

const manifest = (...folder) => {
  const file = join(root, ...folder, "package.json");
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
};

/** The packages that node_modules lacks, or has in another version than package.json names. */
export function missingPackages() {
  const { dependencies, devDependencies } = manifest();
  return Object.entries({ ...dependencies, ...devDependencies })
    .filter(([name, version]) => manifest("node_modules", name).version !== version)
    .map(([name]) => name);
}
