/** Takes the sources of the run-time library through Clang. */
import type { SourceText } from "../../support/text.js";
import { Cache, hashOf } from "./cache.js";
import { commonFlags, TO_IR } from "./front-end.js";
import { CLANG, ClangError } from "./job.js";
import { runClang } from "./process.js";
import { PACKAGE_ROOT, runtimeFiles } from "./sources.js";
import type { CTarget } from "./target.js";

// prettier-ignore
const FLAGS = [
  "-O2", "-std=gnu17", "-ffreestanding", "-fno-builtin", "-Werror",
  "-debug-info-kind=line-tables-only",
];

/**
 * The IR of each source that is `wanted`, under a name such as `runtime/stdio/printf.c`. One run
 * compiles them all, since starting Clang takes longer than most files do.
 */
export async function translateRuntime(
  target: CTarget,
  wanted: (name: string) => boolean,
  cacheFolder: string,
): Promise<SourceText[]> {
  const files = runtimeFiles("runtime");
  const names = [...files.keys()]
    .map((path) => path.slice(PACKAGE_ROOT.length))
    .filter((name) => name.endsWith(".c") && wanted(name));
  const paths = names.map((name) => PACKAGE_ROOT + name);
  const args = [...commonFlags(target), ...TO_IR, ...FLAGS, ...paths];
  const [cache, key] = [new Cache(cacheFolder), hashOf(CLANG, ...args, ...[...files].flat())];
  let all = cache.read(key);
  if (all === undefined) {
    const { output, messages } = await runClang(args, files, {
      source: "runtime",
      folder: "/none",
    });
    if (output === undefined) throw new ClangError("runtime", messages);
    cache.write(key, (all = output));
  }
  return all.split(/^(?=; ModuleID)/m).map((text, index) => ({
    name: names[index],
    // A header would keep the path by which the first of all files reached it.
    text: text.replace(/^(?:; |source_filename).*\n|(?<=filename: "runtime\/)\w+\/\.\.\//gm, ""),
  }));
}
