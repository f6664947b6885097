// Bundles the scripts and the style sheets of the HTML pages into the module `#page-assets`.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "rolldown";

const THEME = "src/trace/page/browser/theme.css";
const PAGES = {
  waves: { folder: "src/trace/page/browser", packages: ["fflate"] },
  report: { folder: "src/explore/report/browser", packages: [] },
};

const read = (file) => readFileSync(file, "utf8");

async function assetsOf({ folder, packages }) {
  const { output } = await build({
    input: `${folder}/main.ts`,
    platform: "browser",
    // The labels import constants from the hardware, of which nothing else is wanted.
    treeshake: { moduleSideEffects: false },
    output: { format: "iife", strict: true, minify: true },
    write: false,
  });
  const licences = packages.map(
    (name) => `/* Includes ${name}.\n\n${read(`node_modules/${name}/LICENSE`)}*/\n`,
  );
  const script = licences.join("") + output[0].code;
  const style = (read(THEME) + read(`${folder}/page.css`)).replace(/\/\*.*?\*\/|\n\s*/gs, " ");
  if (/<\/?script|<\/style|<!--/i.test(script + style)) {
    throw new Error(`the script or style of ${folder} holds text that would end its element`);
  }
  return { script, style };
}

export async function writePageAssets() {
  let module = "";
  for (const [name, page] of Object.entries(PAGES)) {
    module += `export const ${name} = ${JSON.stringify(await assetsOf(page))};\n`;
  }
  writeFileSync("dist/page-assets.js", module);
}
