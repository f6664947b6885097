// Installs and builds whatever is missing, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { missingPackages } from "./installed.js";
import { root, sourceStamp, stampFile } from "./stamp.js";

const contents = (file) => (existsSync(file) ? readFileSync(file, "utf8") : undefined);
const run = (command) => execSync(command, { cwd: root, stdio: ["ignore", 2, 2] });

if (missingPackages().length > 0) run("npm ci --include=dev --ignore-scripts");
if (contents(stampFile) !== sourceStamp()) run("npm run -s build");
