/** The ruler, the grid, the cursor and the marks. */
import { grouped } from "../../../../support/text.js";
import type { Axis } from "../axis.js";
import type { Run } from "../load.js";
import type { Viewer } from "../viewer.js";
import { LINE_HEIGHT } from "../virtual-list.js";
import type { Surface } from "./surface.js";

/** The visible cycles of a run that get a number: round ones, with room between them. */
function ticksOf({ playback, offset }: Run, axis: Axis): number[] {
  const { first, last } = playback.recording;
  const least = (24 + 8 * grouped(last).length) / axis.pixelsPerCycle;
  const decade = 10 ** Math.max(0, Math.floor(Math.log10(least)));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const ticks: number[] = [];
  const start = Math.floor((axis.start + offset) / step) * step;
  for (let cycle = start; cycle <= Math.min(last, axis.end + offset); cycle += step)
    if (cycle >= first) ticks.push(cycle);
  return ticks;
}

export function paintGrid(surface: Surface, { axis, runs: [run] }: Viewer): void {
  for (const cycle of ticksOf(run, axis)) {
    const x = Math.round(axis.xOf(cycle - run.offset));
    surface.fill(surface.palette.band, x, x + 1, 0, surface.height);
  }
}

/** `axis` may be another than the viewer's. */
export function paintCursors(
  surface: Surface,
  { cursor, marker, mark, band }: Viewer,
  axis: Axis,
): void {
  const { pen, palette, height } = surface;
  const stretch = (colour: string, from: number, to: number, strength: number): void => {
    const [left, right] = [Math.round(axis.xOf(from)), Math.round(axis.xOf(to))];
    pen.globalAlpha = strength;
    surface.fill(colour, left, right, 0, height);
    pen.globalAlpha = 1;
    for (const x of [left, right]) surface.fill(colour, x, x + 1, 0, height);
  };
  if (marker !== undefined) stretch(palette.muted, marker, marker + 1, 0.1);
  stretch(palette.accent, cursor, cursor + 1, 0.07);
  if (mark !== undefined) {
    const x = Math.round(axis.xOf(mark));
    surface.fill(palette.danger, x - 1, x + 1, 0, height);
  }
  if (band) stretch(palette.accent, ...band, 0.15);
}

function paintFlag(
  surface: Surface,
  axis: Axis,
  time: number,
  text: string,
  colour: string,
  top: number,
): void {
  const left = Math.round(axis.xOf(time));
  if (left > surface.width || axis.xOf(time + 1) < 0) return;
  const width = Math.max(
    Math.round(axis.xOf(time + 1)) + 1 - left,
    (text.length + 2) * surface.characterWidth,
  );
  const start = axis.pixelsPerCycle >= width - 2 ? left : Math.min(left, surface.width - width);
  surface.fill(colour, start, start + width, top + 1, LINE_HEIGHT - 2);
  surface.write(text, surface.palette.paper, start, start + width, top + LINE_HEIGHT / 2);
}

/** A line for each run, in its own cycles. */
export function paintRuler(surface: Surface, { axis, runs, cursor, mark }: Viewer): void {
  const { grid, muted, accent, danger } = surface.palette;
  runs.forEach((run, line) => {
    const top = line * LINE_HEIGHT;
    for (const cycle of ticksOf(run, axis)) {
      const x = Math.round(axis.xOf(cycle - run.offset));
      surface.fill(grid, x, x + 1, top + 4, LINE_HEIGHT - 4);
      if (x >= 0 || axis.xOf(cycle + 1 - run.offset) > 50)
        surface.write(grouped(cycle), muted, x, Infinity, top + LINE_HEIGHT / 2);
    }
    const flag = (time: number, colour: string): void => {
      if (run.playback.holds(time + run.offset))
        paintFlag(surface, axis, time, grouped(time + run.offset), colour, top);
    };
    if (mark !== undefined) flag(mark, danger);
    if (cursor !== mark) flag(cursor, accent);
  });
}
