import { hex } from "../../../../support/numbers.js";
import type { CodeLine, Program } from "../../page-data.js";
import { classes, element } from "../dom.js";
import { VirtualList } from "../virtual-list.js";
import type { Position } from "./position.js";

/** A line of code, or a label in front of one. */
interface Item {
  readonly line: CodeLine;
  readonly label?: string;
}

/** The listing, with the executing syllables lit and each stage's name beside its issue. */
export class Disassembly {
  readonly list = new VirtualList<Item>("disassembly", (item) => this.#lineOf(item));
  readonly #places = new Map<CodeLine, number>();
  readonly #digits: number;
  #position: Position | undefined;
  #stages: readonly (readonly [address: number, name: string])[] = [];

  constructor({ code }: Program) {
    this.list.items = code.flatMap((line) => [
      ...(line.labels ?? []).map((label) => ({ line, label })),
      { line },
    ]);
    this.list.items.forEach(({ line }, index) => this.#places.set(line, index));
    this.#digits = hex(code.at(-1)?.address ?? 0).length - 2;
  }

  show(
    position: Position | undefined,
    stages: readonly (readonly [address: number, name: string])[],
  ): void {
    [this.#position, this.#stages] = [position, stages];
    const first = position?.lines.at(0);
    if (first) this.list.centre(this.#places.get(first) ?? 0, position?.lines.length);
    this.list.render();
  }

  #lineOf({ line, label }: Item): HTMLElement {
    if (label !== undefined) return element("div", "line label", `${label}:`);
    const { address, text, endsBundle = false } = line;
    const here = this.#position?.lines.includes(line) ?? false;
    const executes = this.#position?.executes ?? false;
    const stages = this.#stages
      .filter(([at]) => at === address)
      .map(([, name]) => element("span", "chip", name));
    return element(
      "div",
      classes({
        line: true,
        current: here && executes,
        recent: here && !executes,
        ends: endsBundle,
        idle: /^(c\d+ )?nop$|^[| ]+NOP\b/.test(text),
      }),
      element("span", "number", hex(address, this.#digits)),
      element("span", "text", text),
      ...stages,
    );
  }
}
