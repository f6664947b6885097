import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const stampFile = join(root, "dist", ".stamp");

/** A hash of everything that dist/ is built from. */
export function sourceStamp() {
  const sources = ["src", "scripts", "programs/runtime"]
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
    )
    .filter((name) => /\.(ts|c?js|css|[sch])$/.test(name))
    .sort();
  const hash = createHash("sha256");
  for (const name of [...sources, "package.json", "tsconfig.json"]) {
    hash.update(name).update(readFileSync(join(root, name)));
  }
  return hash.digest("hex");
}
