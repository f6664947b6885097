// Installs and builds whatever is missing, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root, sourceStamp, stampFile } from "./stamp.js";

const contents = (file) => (existsSync(file) ? readFileSync(file, "utf8") : undefined);
const run = (command) => execSync(command, { cwd: root, stdio: ["ignore", 2, 2] });

const { dependencies, devDependencies } = JSON.parse(contents(join(root, "package.json")));
const installed = Object.entries({ ...dependencies, ...devDependencies }).every(
  ([name, version]) =>
    JSON.parse(contents(join(root, "node_modules", name, "package.json")) ?? "{}").version ===
    version,
);

if (!installed) run("npm ci --include=dev --ignore-scripts");
if (contents(stampFile) !== sourceStamp()) run("npm run -s build");
