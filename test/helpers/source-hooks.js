// Module hooks with which Node itself loads src/. The test runner's own loader turns each use of
// an imported name into a call of a getter, which V8 cannot see through.
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { transformSync } from "rolldown/utils";
import { exposeScopes } from "../../scripts/expose-scopes.js";

const SOURCES = new URL("../../src/", import.meta.url).href;

function toJavaScript(file, text) {
  // Left alone, "</script" in a tagged template makes the output import a package that we lack.
  const escaped = text.replaceAll("</script", "<\\/script");
  const { code, map, errors } = transformSync(file, escaped, { sourcemap: true });
  if (errors.length > 0) throw new SyntaxError(errors.map(({ message }) => message).join("\n"));
  const encoded = Buffer.from(JSON.stringify(map)).toString("base64");
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${encoded}\n`;
}

export function resolve(specifier, context, next) {
  const isOwn = context.parentURL?.startsWith(SOURCES) && specifier.startsWith(".");
  return next(isOwn ? specifier.replace(/\.js$/, ".ts") : specifier, context);
}

export function load(url, context, next) {
  if (!url.startsWith(SOURCES)) return next(url, context);
  const file = fileURLToPath(url);
  const text = readFileSync(file, "utf8");
  const source = toJavaScript(file, exposeScopes.transform(text, file)?.code ?? text);
  return { format: "module", source, shortCircuit: true };
}
