import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The bundle sits one folder deep in the package, and the sources two. */
function findRoot(): string {
  const above = dirname(dirname(fileURLToPath(import.meta.url)));
  return existsSync(join(above, "package.json")) ? above : dirname(above);
}

const root = findRoot();

/** The path of a file that ships with vliwsim. */
export const packageFile = (...path: string[]): string => join(root, ...path);

/** Differs between any two builds of different sources, whatever their version. */
export const buildStamp = (): string => readFileSync(packageFile("dist", ".stamp"), "utf8");

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string })
    .version;
}
