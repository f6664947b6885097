import { Functions } from "../binary/functions.js";
import type { Image, ImageSymbol } from "../binary/image.js";
import type { Machine } from "../machine/machine.js";
import { codeReader } from "./instructions.js";
import { runsOn } from "./shown-code.js";

/**
 * In assembly that declares no function, every label counts as one. This takes that back for the
 * local labels of data, and for those that code branches or runs into and nothing calls.
 */
export function withTrueFunctions(machine: Machine, image: Image): Image {
  const [reader, functions] = [codeReader(machine, image), new Functions(image)];
  if (functions.all.every(({ global }) => global)) return image;
  const [called, entered] = [new Set<number>(), new Set<number>()];
  const isData = (address: number): boolean =>
    image.lines.size > 0 && !image.lines.has(address) && !image.lines.has(address + 4);
  for (const symbol of functions.all.filter(({ address }) => !isData(address))) {
    // Whether the last operation so far lets control run on. Padding does not change that.
    let live = true;
    for (let own = reader.at(symbol.address); own;) {
      const { exits, operations } = own;
      const next = own.address + own.bytes;
      for (const { kind, target } of exits)
        if (target !== undefined) (kind === "call" ? called : entered).add(target);
      if (operations.length > 0 || exits.length > 0) live = runsOn(own);
      if (functions.at(next) === symbol) own = reader.at(next);
      else {
        if (live) entered.add(next);
        break;
      }
    }
  }
  const isFalse = ({ address, global, kind }: ImageSymbol): boolean =>
    kind === "function" &&
    !global &&
    !called.has(address) &&
    (entered.has(address) || isData(address));
  return {
    ...image,
    symbols: image.symbols.map((own) => (isFalse(own) ? { ...own, kind: "label" } : own)),
  };
}
