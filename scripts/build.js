// Builds dist/. The command and the library share one bundle, so a plugin that imports vliwsim
// sees the command's own classes.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "rolldown";
import { writePageAssets } from "./build-page.js";
import { exposeScopes } from "./expose-scopes.js";
import { missingPackages } from "./installed.js";
import { codeSplitting } from "./parts.js";
import { root, sourceStamp, stampFile } from "./stamp.js";

/** Loading these module by module would take longer than a small run. */
const BUNDLED = ["commander", "zod"];

process.chdir(root);
const require = createRequire(import.meta.url);
const { bin, dependencies, imports } = JSON.parse(readFileSync("package.json", "utf8"));

/** Text of one byte a character loads faster. */
const toAscii = (code) =>
  code.replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

async function writeBundle() {
  const external = Object.keys({ ...dependencies, ...imports }).filter(
    (name) => !BUNDLED.includes(name),
  );
  const { output } = await build({
    input: "src/cli/main.ts",
    platform: "node",
    plugins: [exposeScopes],
    external: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
    preserveEntrySignatures: "allow-extension",
    output: {
      ...{ format: "cjs", strict: true, codeSplitting },
      ...{ entryFileNames: "bundle.js", chunkFileNames: "bundle.[name].js" },
    },
    write: false,
  });
  // A script that runs from saved bytecode cannot import, so the loader does that for it.
  for (const { fileName, code } of output)
    writeFileSync(
      `dist/${fileName}`,
      toAscii(code).replaceAll("await import(", "await importModule("),
    );
  const licences = BUNDLED.map(
    (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`)}`,
  );
  writeFileSync("dist/bundle.licences.txt", licences.join("\n\n"));
}

/** Runs programs first, so that the bytecode covers the functions that a run needs. */
async function writeEntryPoints() {
  const { bundle, saveBytecode } = require("../dist/load.cjs");
  const run = (...args) => bundle.main(["", "", "run", ...args, "--quiet"]);
  await run("scripts/launcher/warm-up.s");
  saveBytecode();
  await bundle.buildRuntime("node_modules/.cache/vliwsim");
  await run("scripts/launcher/warm-up-library.s", "-m", "vex-2c");
  saveBytecode();
  const names = Object.keys(bundle.loadLibrary()).join(", ");
  writeFileSync(
    "dist/index.js",
    `import loaded from "./load.cjs";\nexport const { ${names} } = loaded.bundle.loadLibrary();\n`,
  );
  for (const command of Object.values(bin)) chmodSync(command, 0o755);
}

function writeDeclarations() {
  const options = ["--noCheck", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), ...options], {
    stdio: "inherit",
  });
}

const missing = missingPackages();
if (missing.length > 0) {
  console.error(`node_modules lacks ${missing.join(", ")}; run "npm ci", which also builds`);
  process.exit(1);
}
rmSync("dist", { recursive: true, force: true });
cpSync("scripts/launcher", "dist", { recursive: true, filter: (path) => !path.endsWith(".s") });
await writeBundle();
await writePageAssets();
await writeEntryPoints();
writeDeclarations();
writeFileSync(stampFile, sourceStamp());
