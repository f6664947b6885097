import type { RecordedContext } from "../../../recording/recording.js";
import type { CodeLine } from "../../page-data.js";
import { button, element } from "../dom.js";
import type { Run } from "../load.js";
import { contextHue, tint } from "../paint/surface.js";
import { contextAt, type Line } from "../rows.js";
import { runBadge } from "../run-badge.js";
import type { Viewer } from "../viewer.js";
import { Disassembly } from "./disassembly.js";
import { Follower } from "./position.js";
import { Source } from "./source.js";

/** The disassembly and the source of one run, which follow the cursor in the chosen context. */
export class CodePane {
  readonly element: HTMLElement;
  readonly #follower: Follower;
  readonly #disassembly: Disassembly;
  readonly #source: Source;
  readonly #tabs = new Map<number, HTMLButtonElement>();
  readonly #status = element("span", "status");
  #chosen: number;
  /** What is on show. While it stays the same, the user may scroll away. */
  #shown: { cycle: number; context: number; selected: Line | undefined } | undefined;

  constructor(
    private readonly viewer: Viewer,
    private readonly run: Run,
  ) {
    const { activeContexts, recording } = run.playback;
    this.#follower = new Follower(run);
    const disassembly = (this.#disassembly = new Disassembly(run.program));
    const source = (this.#source = new Source(run.program));
    this.#chosen = activeContexts.at(0)?.[0] ?? 0;
    if (recording.contexts.length > 1)
      for (const [index] of activeContexts) this.#tabs.set(index, this.#tabOf(index));

    const column = (list: HTMLElement, ...head: (Node | string)[]): HTMLElement =>
      element("div", "column", element("div", "head", ...head), list);
    const lead = this.#tabs.size > 0 ? [...this.#tabs.values()] : [element("b", "", "Disassembly")];
    this.element = element(
      "section",
      "code",
      column(disassembly.list.element, runBadge(viewer, run), ...lead, this.#status),
      column(source.list.element, element("b", "", "Source"), source.chooser),
    );
    disassembly.list.onPress(({ line }, event) => this.#goTo((other) => other === line, event));
    source.list.onPress(({ file, number }, event) =>
      this.#goTo((line) => line.source?.[0] === file && line.source[1] === number, event),
    );
    viewer.onChange(() => this.#follow());
  }

  get #context(): RecordedContext {
    return this.run.playback.recording.contexts[this.#chosen];
  }

  #tabOf(context: number): HTMLButtonElement {
    const tab = button(`context ${context}`, `Follow context ${context}`, () => {
      this.#chosen = context;
      this.viewer.changed();
    });
    tab.style.setProperty("--context", tint(contextHue(context), 0.35));
    return tab;
  }

  #goTo(wanted: (line: CodeLine) => boolean, { shiftKey }: PointerEvent): void {
    const { offset } = this.run;
    const cycle = this.#follower.arrival(
      this.#context,
      this.viewer.cursor + offset,
      shiftKey ? -1 : 1,
      wanted,
    );
    if (cycle !== undefined) this.viewer.moveCursor(cycle - offset);
    else
      this.#status.textContent = `that line does not execute ${shiftKey ? "before" : "after"} the cursor`;
  }

  #follow(): void {
    const { cursor, selected } = this.viewer;
    const { playback, offset } = this.run;
    const cycle = cursor + offset;
    const before = this.#shown;
    if (
      selected !== before?.selected &&
      selected?.kind !== "section" &&
      selected?.run === this.run
    ) {
      this.#chosen = contextAt(selected, cursor) ?? this.#chosen;
    }
    this.#shown = { cycle, context: this.#chosen, selected };
    if (before?.cycle === cycle && before.context === this.#chosen) return;

    for (const [context, tab] of this.#tabs) tab.ariaPressed = String(context === this.#chosen);
    const recorded = playback.holds(cycle);
    const { stages, executing } = this.#context;
    const cells = recorded ? stages.map((stage) => playback.labelAt(stage, cycle)) : [];
    const position = this.#follower.positionAt(this.#context, cycle);
    this.#disassembly.show(
      position,
      cells.map((cell, stage) => [cell.startsWith("0x") ? Number(cell) : NaN, stages[stage].name]),
    );
    this.#source.show(position);
    const doing = cells[0] === "" ? "not running" : playback.labelAt(executing, cycle);
    this.#status.textContent = this.#status.title = recorded ? doing : "not recorded";
  }
}
