import { grouped } from "../../../../support/text.js";
import type { RecordedSignal } from "../../../recording/recording.js";
import { button, classes, element } from "../dom.js";
import type { Viewer } from "../viewer.js";
import { VirtualList } from "../virtual-list.js";
import { pathLabel } from "./path-label.js";
import { search, treeOf, unfolded, type TreeNode } from "./tree.js";

const INDENT = 12;
const KINDS = { input: "in", output: "out", register: "reg" };

/** The tree of signals, or those that a search finds. A click shows a signal or hides it. */
export class SignalPane {
  readonly element: HTMLElement;
  readonly field = element("input", "");
  readonly #signals: readonly RecordedSignal[];
  readonly #tree: TreeNode[];
  readonly #list = new VirtualList<TreeNode>("tree", (node) => this.#lineOf(node));
  readonly #count = element("span", "count");
  readonly #addAll = button("Show all", "Show all that are found (Enter)", () => this.#showFound());
  #shown = new Set<string>();

  constructor(private readonly viewer: Viewer) {
    const all = viewer.runs.flatMap(({ playback }) => playback.recording.signals);
    this.#signals = [...new Map(all.map((signal) => [signal.name, signal])).values()];
    this.#tree = treeOf(this.#signals);
    const { field } = this;
    field.type = "search";
    field.placeholder = field.ariaLabel = "Search signals";
    field.spellcheck = false;
    field.oninput = () => {
      this.#list.element.scrollTop = 0;
      this.#refill();
    };
    field.onkeydown = ({ key }) => {
      if (key === "Enter") this.#showFound();
      if (key === "Enter" || key === "Escape") field.blur();
    };
    this.element = element(
      "nav",
      "",
      field,
      this.#list.element,
      element("footer", "", this.#count, this.#addAll),
    );
    this.#list.onPress((node, event) => this.#press(node, event));
    viewer.onChange(() => {
      this.#shown = viewer.shownSignals;
      this.#list.render();
    });
    this.#refill();
  }

  get #searching(): boolean {
    return this.field.value.trim() !== "";
  }

  #refill(): void {
    const list = this.#list;
    list.items = this.#searching ? search(this.#signals, this.field.value) : unfolded(this.#tree);
    const total = this.#signals.length;
    this.#count.textContent = this.#searching
      ? `${grouped(list.items.length)} of ${grouped(total)}`
      : `${grouped(total)} recorded`;
    this.#addAll.hidden = !this.#searching || list.items.length === 0;
    list.render();
  }

  #showFound(): void {
    if (!this.#addAll.hidden)
      this.viewer.addSignals(this.#list.items.flatMap(({ paths }) => paths));
  }

  #press(node: TreeNode, { target }: PointerEvent): void {
    if (node.signal || (target instanceof Element && target.matches(".all"))) {
      if (this.#isShown(node)) this.viewer.removeSignals(node.paths);
      else this.viewer.addSignals(node.paths);
    } else {
      node.open = !node.open;
      this.#refill();
    }
  }

  #isShown({ paths }: TreeNode): boolean {
    return paths.every((path) => this.#shown.has(path));
  }

  #lineOf(node: TreeNode): HTMLElement {
    const { name, depth, paths, signal, open } = node;
    const shown = this.#isShown(node);
    const icon = element("span", "twisty", signal ? (shown ? "✓" : "") : open ? "▾" : "▸");
    const detail = signal
      ? element("span", "detail", `${KINDS[signal.kind]} ${signal.width}`)
      : element("span", "detail all", `${shown ? "hide" : "show"} ${paths.length}`);
    const line = element("div", classes({ line: true, shown }), icon, ...pathLabel(name), detail);
    line.style.paddingLeft = `${4 + depth * INDENT}px`;
    if (signal) line.title = signal.name;
    return line;
  }
}
