import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { finished } from "node:stream/promises";

const require = createRequire(import.meta.url);
const [ZERO, ONE] = [14, 15];

/** Reads a dump with the WebAssembly build of vcd-stream, which shares no code with our writer. */
export async function readVcd(text: string) {
  const wasmBinary = readFileSync(require.resolve("vcd-stream/out/vcd.wasm"));
  const wasm = await require("vcd-stream/out/vcd.js")({ wasmBinary });
  const parser = await require("vcd-stream/lib/web-vcd-parser.js")(wasm);
  const changes = new Map<string, [time: number, value: number][]>();
  parser.change.any((code, time, command, bits) => {
    const value = command === ZERO ? 0 : command === ONE ? 1 : Number(bits);
    if (!changes.has(code)) changes.set(code, []);
    changes.get(code)!.push([Number(time), value]);
  });
  for (const chunk of text.match(/(.*\n){1,200}/g) ?? []) parser.write(Buffer.from(chunk));
  await finished(parser.end());

  const variables = new Map<string, { size: number; link: string }>();
  const visit = (scope, prefix: string) => {
    for (const part of scope.body) {
      if (part.kind === "var") variables.set(prefix + part.name, part);
      else visit(part, `${prefix}${part.name}.`);
    }
  };
  const [top] = parser.info.wires.body;
  visit(top, "");
  const changesOf = (path: string) => changes.get(variables.get(path)!.link) ?? [];
  return {
    title: top.name,
    variables,
    changesOf,
    valueAt: (path: string, cycle: number) =>
      changesOf(path).findLast(([time]) => time <= 10 * cycle)?.[1],
  };
}
