import type { Program } from "../../page-data.js";
import { classes, element } from "../dom.js";
import { VirtualList } from "../virtual-list.js";
import type { Position } from "./position.js";

interface Item {
  readonly file: number;
  readonly number: number;
  readonly text: string;
}

/** The source file of the executing instruction, with the lines of its operations lit. */
export class Source {
  readonly list = new VirtualList<Item>("source", (item) => this.#lineOf(item));
  /** Names the file on show, and opens another until execution moves on. */
  readonly chooser = element("select", "");
  readonly #remark = element("p", "remark");
  #file: number | undefined;
  #lit = new Set<number>();
  #executes = false;

  constructor(private readonly program: Program) {
    const { chooser } = this;
    chooser.ariaLabel = "Source file";
    chooser.append(...program.files.map(({ name }) => element("option", "", name)));
    chooser.hidden = program.files.length === 0;
    chooser.onchange = () => {
      this.#open(chooser.selectedIndex);
      this.#lit.clear();
      this.list.render();
      chooser.blur();
    };
    this.list.element.append(this.#remark);
    this.#open(program.files.length > 0 ? 0 : undefined);
  }

  show(position: Position | undefined): void {
    const sources = position?.lines.flatMap(({ source }) => (source ? [source] : [])) ?? [];
    // An instruction may mix inlined code with its caller's. Staying in one file is easier to follow.
    const leading = sources.find(([file]) => file === this.#file) ?? sources.at(0);
    if (leading && leading[0] !== this.#file) this.#open(leading[0]);
    this.#lit = new Set(sources.filter(([file]) => file === this.#file).map(([, line]) => line));
    this.#executes = position?.executes ?? false;

    if (leading) this.list.centre(leading[1] - 1);
    this.list.render();
  }

  #open(file: number | undefined): void {
    this.#file = file;
    this.chooser.selectedIndex = file ?? -1;
    const lines = file === undefined ? [] : this.program.files[file].lines;
    this.list.items = lines.map((text, index) => ({ file: file ?? 0, number: index + 1, text }));
    this.#remark.hidden = lines.length > 0;
    this.#remark.textContent =
      file === undefined
        ? "The program names no source lines."
        : "This file was not among the inputs of the run.";
  }

  #lineOf({ number, text }: Item): HTMLElement {
    const lit = this.#lit.has(number);
    return element(
      "div",
      classes({ line: true, current: lit && this.#executes, recent: lit && !this.#executes }),
      element("span", "number", String(number)),
      element("span", "text", text),
    );
  }
}
