// Builds dist/: the library and the command as bundles with shared chunks, and the declarations.
// Bundling keeps start-up short; sharing lets a plugin and the command see the same classes.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "rolldown";
import { exposeScopes } from "./expose-scopes.js";
import { root, sourceStamp, stampFile } from "./stamp.js";

process.chdir(root);
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
await build({
  input: { index: "src/index.ts", vliwsim: "src/cli/main.ts" },
  platform: "node",
  plugins: [exposeScopes],
  // Only zod is bundled: loading its many modules would cost more than a small run.
  external: Object.keys(dependencies).filter((name) => name !== "zod"),
  // One chunk for the simulator: a name that crosses chunks is no constant to the JIT.
  output: {
    dir: "dist",
    format: "esm",
    codeSplitting: {
      groups: [
        {
          name: "library",
          test: (id) => !/[\\/]src[\\/](cli[\\/]|index|.*conformance)|seedrandom/.test(id),
        },
      ],
    },
  },
});
chmodSync("dist/vliwsim.js", 0o755);

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const declarations = ["--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
execFileSync(process.execPath, [tsc, "--noCheck", ...declarations], { stdio: "inherit" });
writeFileSync(stampFile, sourceStamp());
