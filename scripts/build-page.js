// Bundles the script and the style sheet of `run --wave FILE.html` into the module `#page-assets`.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "rolldown";

const FOLDER = "src/trace/page/browser";

export async function writePageAssets() {
  const { output } = await build({
    input: `${FOLDER}/main.ts`,
    platform: "browser",
    // The labels import constants from the hardware, of which nothing else is wanted.
    treeshake: { moduleSideEffects: false },
    output: { format: "iife", strict: true, minify: true },
    write: false,
  });
  const licence = readFileSync("node_modules/fflate/LICENSE", "utf8");
  const script = `/* Includes fflate.\n\n${licence}*/\n${output[0].code}`;
  const style = readFileSync(`${FOLDER}/page.css`, "utf8").replace(/\/\*.*?\*\/|\n\s*/gs, " ");
  if (/<\/?script|<\/style|<!--/i.test(script + style)) {
    throw new Error("the page's script or style holds text that would end its element");
  }
  const exports = Object.entries({ script, style }).map(
    ([name, text]) => `export const ${name} = ${JSON.stringify(text)};\n`,
  );
  writeFileSync("dist/page-assets.js", exports.join(""));
}
