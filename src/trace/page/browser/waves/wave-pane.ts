import { element } from "../dom.js";
import { paintChannel } from "../paint/channel.js";
import { paintLane } from "../paint/lane.js";
import { Surface } from "../paint/surface.js";
import { paintCursors, paintGrid, paintRuler } from "../paint/time.js";
import { textAt, type Line } from "../rows.js";
import { runBadge } from "../run-badge.js";
import { splitter } from "../splitter.js";
import type { Viewer } from "../viewer.js";
import { LINE_HEIGHT, VirtualList } from "../virtual-list.js";
import { Minimap } from "./minimap.js";
import { steerWithPointer } from "./pointer.js";
import { rowLabel } from "./row-label.js";

/** The minimap, the ruler and the rows. Names and values are elements; the waves are one canvas over them. */
export class WavePane {
  readonly element: HTMLElement;
  readonly #list: VirtualList<Line>;
  readonly #waves = new Surface("traces");
  readonly #ruler = new Surface("");
  readonly #minimap: Minimap;
  readonly #gutter: HTMLElement;
  #revealed: Line | undefined;

  constructor(private readonly viewer: Viewer) {
    const list = (this.#list = new VirtualList<Line>("rows", (line) => rowLabel(viewer, line)));
    this.#minimap = new Minimap(viewer);
    const { runs } = viewer;
    const legend = runs.map((run) =>
      element("div", "line", runBadge(viewer, run), runs.length > 1 ? run.name : "Cycle"),
    );
    this.#gutter = element("div", "gutter", ...legend);
    const ruler = element("div", "ruler", this.#gutter, this.#ruler.canvas);
    const caption = element(
      "div",
      "gutter",
      `${runs[0].playback.recording.laneHeading} over all cycles`,
    );
    const body = element("div", "body", list.element, this.#waves.canvas);
    this.element = element(
      "section",
      "waves",
      element("div", "overview", caption, this.#minimap.element),
      ruler,
      body,
    );
    body.append(splitter(this.element, "--gutter", "left"));

    steerWithPointer(viewer, list.element, this.#waves.canvas, { wheelZooms: false });
    steerWithPointer(viewer, ruler, this.#ruler.canvas, { wheelZooms: true });
    list.onPress((line, event) => this.#press(line, event));
    list.element.onpointermove = (event) => (list.element.title = this.#textUnder(event));
    list.element.addEventListener("scroll", () => this.#paintWaves());
    const resizing = new ResizeObserver(() => viewer.changed());
    for (const part of [list.element, this.#gutter]) resizing.observe(part);
    viewer.onChange(() => this.#redraw());
  }

  /** Tells the axis how wide it is. */
  measure(): void {
    const width = this.#list.element.clientWidth - this.#gutter.offsetWidth;
    if (width !== this.viewer.axis.width) this.viewer.axis.resize(width);
  }

  #press(line: Line, { target }: PointerEvent): void {
    const isOn = (selector: string): boolean =>
      target instanceof Element && target.closest(selector) !== null;
    this.viewer.selected = line;
    if (line.kind === "section" && isOn(".title")) line.collapsed = !line.collapsed;
    if (isOn(".remove")) this.viewer.removeSignals([line.name]);
    this.viewer.changed();
  }

  /** In full, since a narrow cycle cuts it short. */
  #textUnder(event: PointerEvent): string {
    const line = this.#list.items.at(this.#list.indexAt(event));
    const x = event.clientX - this.#waves.canvas.getBoundingClientRect().left;
    if (!line || line.kind === "section" || x < 0) return "";
    return textAt(line, Math.floor(this.viewer.axis.timeAt(x))) ?? "";
  }

  #redraw(): void {
    const { viewer } = this;
    const list = this.#list;
    list.items = viewer.lines;
    if (viewer.selected && viewer.selected !== this.#revealed)
      list.reveal(list.items.indexOf(viewer.selected));
    this.#revealed = viewer.selected;
    this.measure();
    list.render();
    this.#paintWaves();
    this.#ruler.clear(viewer.axis.width, viewer.runs.length * LINE_HEIGHT);
    paintRuler(this.#ruler, viewer);
    this.#minimap.paint();
  }

  #paintWaves(): void {
    const { viewer } = this;
    const { items, inView, element: scroller } = this.#list;
    const waves = this.#waves;
    waves.clear(viewer.axis.width, scroller.clientHeight);
    paintGrid(waves, viewer);
    items.slice(inView.first, inView.first + inView.count).forEach((line, index) => {
      const top = (inView.first + index) * LINE_HEIGHT - Math.round(scroller.scrollTop);
      if (line.kind === "lane") paintLane(waves, viewer.axis, line, top);
      else if (line.kind !== "section") paintChannel(waves, viewer.axis, line, top);
    });
    paintCursors(waves, viewer, viewer.axis);
  }
}
