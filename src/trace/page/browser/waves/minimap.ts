import { Axis } from "../axis.js";
import { element, followDrag } from "../dom.js";
import { paintUse } from "../paint/lane.js";
import { Surface } from "../paint/surface.js";
import { paintCursors } from "../paint/time.js";
import type { Viewer } from "../viewer.js";

const HEIGHT = 40;
const NARROWEST_FRAME = 4;

/** Who owns and uses the lanes over all cycles, with a frame around those in view. */
export class Minimap {
  readonly #lanes = new Surface("");
  readonly #frame = new Surface("");
  readonly element = element("div", "minimap", this.#lanes.canvas, this.#frame.canvas);
  readonly #whole: Axis;

  constructor(private readonly viewer: Viewer) {
    this.#whole = new Axis(viewer.axis.first, viewer.axis.last);
    this.element.onpointerdown = (event) => {
      const steer = ({ clientX }: PointerEvent): void => {
        viewer.axis.centre(this.#whole.timeAt(clientX - this.element.getBoundingClientRect().left));
        viewer.changed();
      };
      event.preventDefault();
      steer(event);
      followDrag(steer);
    };
  }

  paint(): void {
    const { axis } = this.viewer;
    const [frame, whole] = [this.#frame, this.#whole];
    if (this.#lanes.width !== axis.width) this.#paintLanes(axis.width);
    frame.clear(axis.width, HEIGHT);
    paintCursors(frame, this.viewer, whole);
    const left = Math.min(Math.round(whole.xOf(axis.start)), axis.width - NARROWEST_FRAME);
    const width = Math.max(NARROWEST_FRAME, Math.min(axis.width, whole.xOf(axis.end)) - left);
    frame.pen.strokeStyle = frame.palette.ink;
    frame.pen.strokeRect(left + 0.5, 0.5, Math.round(width) - 1, HEIGHT - 1);
  }

  #paintLanes(width: number): void {
    this.#whole.resize(width);
    this.#whole.showAll();
    this.#lanes.clear(width, HEIGHT);
    const lanes = this.viewer.runs.flatMap((run) =>
      run.playback.recording.lanes.map((lane) => ({ run, lane })),
    );
    const height = HEIGHT / lanes.length;
    lanes.forEach(({ run, lane }, index) =>
      paintUse(
        this.#lanes,
        this.#whole,
        { run, lane },
        { top: index * height, height, underText: false },
      ),
    );
  }
}
