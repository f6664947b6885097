import { followDrag } from "../dom.js";
import type { Viewer } from "../viewer.js";

/** A press that moves less than this many pixels is a click. */
const SLACK = 4;
const ZOOM_PER_PIXEL = 1.004;
const PIXELS_PER_WHEEL_LINE = 16;

/** The mouse on `area`, of which the part from the left edge of `canvas` on shows time. */
export function steerWithPointer(
  viewer: Viewer,
  area: HTMLElement,
  canvas: HTMLElement,
  { wheelZooms }: { wheelZooms: boolean },
): void {
  const { axis } = viewer;
  const xOf = ({ clientX }: MouseEvent): number => clientX - canvas.getBoundingClientRect().left;

  area.addEventListener("pointerdown", (press) => {
    const origin = xOf(press);
    if (press.button !== 0 || origin < 0 || origin > axis.width) return;
    const grabbed = axis.timeAt(origin);
    let dragged = false;
    const move = (event: PointerEvent): void => {
      const x = xOf(event);
      dragged ||= Math.abs(x - origin) >= SLACK;
      if (!dragged) return;
      if (!press.shiftKey) axis.pan(axis.xOf(grabbed) - x);
      else viewer.band = [Math.min(grabbed, axis.timeAt(x)), Math.max(grabbed, axis.timeAt(x))];
      viewer.changed();
    };
    followDrag(move, () => {
      if (!dragged) viewer.moveCursor(grabbed);
      if (viewer.band) axis.show(...viewer.band);
      viewer.band = undefined;
      viewer.changed();
    });
  });

  const turn = (event: WheelEvent): void => {
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE;
    const [across, along] = [event.deltaX * unit, event.deltaY * unit];
    if (event.shiftKey || Math.abs(across) > Math.abs(along)) axis.pan(across || along);
    else if (event.ctrlKey || event.metaKey || wheelZooms)
      axis.zoom(ZOOM_PER_PIXEL ** -along, Math.max(0, xOf(event)));
    else return;
    event.preventDefault();
    viewer.changed();
  };
  area.addEventListener("wheel", turn, { passive: false });
}
