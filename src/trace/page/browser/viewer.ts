import { Axis } from "./axis.js";
import { clamp } from "./dom.js";
import type { Run } from "./load.js";
import { nextChange, RADIXES, type Line, type Row, type Section } from "./rows.js";
import { firstSections, signalRows } from "./sections.js";

/** The state that all parts of the page show. After a change they are redrawn once, in the next frame. */
export class Viewer {
  readonly axis: Axis;
  /** Times on the axis. Distances are measured from the marker. */
  cursor: number;
  marker: number | undefined;
  /** The stretch that is being dragged out to zoom into. */
  band: readonly [number, number] | undefined;
  selected: Line | undefined;
  readonly #sections: readonly Section[];
  readonly #signals: Section;
  readonly #views: (() => void)[] = [];
  #redrawPending = false;

  constructor(readonly runs: readonly Run[]) {
    this.axis = new Axis(
      Math.min(...runs.map(({ playback, offset }) => playback.recording.first - offset)),
      Math.max(...runs.map(({ playback, offset }) => playback.recording.last - offset)),
    );
    this.cursor = this.axis.first;
    ({ sections: this.#sections, signals: this.#signals } = firstSections(runs));
  }

  get lines(): Line[] {
    return this.#sections.flatMap((section) => [
      section,
      ...(section.collapsed ? [] : section.rows),
    ]);
  }

  get shownSignals(): Set<string> {
    return new Set(this.#signals.rows.map(({ name }) => name));
  }

  /** The time of the runs' marks. */
  get mark(): number | undefined {
    const [{ mark, offset }] = this.runs;
    return mark === undefined ? undefined : mark - offset;
  }

  onChange(redraw: () => void): void {
    this.#views.push(redraw);
  }

  changed(): void {
    if (this.#redrawPending) return;
    this.#redrawPending = true;
    requestAnimationFrame(() => {
      this.#redrawPending = false;

      for (const redraw of this.#views) redraw();
    });
  }

  moveCursor(time: number | undefined): void {
    if (time === undefined) return;
    this.cursor = clamp(Math.floor(time), this.axis.first, this.axis.last);
    this.axis.reveal(this.cursor);
    this.changed();
  }

  /** Around the cursor if that is in view. */
  zoom(factor: number): void {
    const { axis } = this;
    const x = axis.xOf(this.cursor + 0.5);
    axis.zoom(factor, x >= 0 && x <= axis.width ? x : axis.width / 2);
  }

  jumpToChange(direction: 1 | -1): void {
    const { selected } = this;
    if (selected && selected.kind !== "section")
      this.moveCursor(nextChange(selected, this.cursor, direction));
  }

  selectNeighbour(direction: 1 | -1): void {
    const { lines } = this;
    const index = this.selected ? lines.indexOf(this.selected) + direction : 0;
    this.selected = lines[clamp(index, 0, lines.length - 1)];
  }

  addSignals(paths: readonly string[]): void {
    const shown = this.shownSignals;
    const rows = paths
      .filter((path) => !shown.has(path))
      .flatMap((path) => signalRows(this.runs, path));
    this.#signals.rows = [...this.#signals.rows, ...rows];
    this.#signals.collapsed = false;
    this.selected = this.#signals.rows.findLast(({ name }) => name === paths.at(-1));
    this.changed();
  }

  removeSignals(paths: readonly string[]): void {
    const unwanted = new Set(paths);
    const place = this.selected ? this.lines.indexOf(this.selected) : -1;
    this.#signals.rows = this.#signals.rows.filter(({ name }) => !unwanted.has(name));
    const { lines } = this;
    if (this.selected && !lines.includes(this.selected))
      this.selected = lines.at(Math.min(place, lines.length - 1));
    this.changed();
  }

  isRemovable(row: Row): boolean {
    return this.#signals.rows.includes(row);
  }

  nextRadix(): void {
    const { selected } = this;
    if (selected?.kind !== "signal") return;
    const radix = RADIXES[(RADIXES.indexOf(selected.radix) + 1) % RADIXES.length];
    for (const row of selected.peers ?? [selected]) row.radix = radix;
  }
}
