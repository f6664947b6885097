import type { ChangeList } from "../../../recording/change-list.js";
import type { Axis } from "../axis.js";
import type { Run } from "../load.js";

/** A value that holds for fewer pixels than this cannot be told from its neighbours. */
const NARROWEST = 4;

export interface SpanVisitor {
  /** Between two pixel columns. */
  steady(left: number, right: number, value: number): void;
  /** `rate` is the changes for each cycle, above 0 and up to 1. */
  busy?(left: number, right: number, rate: number): void;
}

/** Goes through the visible part of a list. The work depends on the pixels, not on the changes. */
export function visitSpans(
  list: ChangeList,
  { playback, offset }: Run,
  axis: Axis,
  visitor: SpanVisitor,
): void {
  const { cycles, values } = list;
  const startOf = (index: number): number =>
    index < cycles.length ? cycles[index] : playback.recording.last + 1;
  const xOf = (cycle: number): number =>
    Math.round(Math.max(-NARROWEST, Math.min(axis.width + NARROWEST, axis.xOf(cycle - offset))));
  const narrowest = NARROWEST / axis.pixelsPerCycle;
  const end = axis.end + offset;
  for (
    let index = list.indexAt(axis.start + offset);
    index < cycles.length && cycles[index] < end;
  ) {
    const start = cycles[index];
    const isSteady = startOf(index + 1) - start >= narrowest;
    const next = isSteady ? index + 1 : Math.max(index + 1, list.indexAt(start + narrowest / 2));
    const [left, right] = [xOf(start), xOf(startOf(next))];
    if (isSteady) visitor.steady(left, right, values[index]);
    else visitor.busy?.(left, Math.max(left + 1, right), (next - index) / (startOf(next) - start));
    index = next;
  }
}

/** Goes through the visible cycles of a run: one by one, or as many at once as share a pixel. */
export function visitColumns(
  { playback, offset }: Run,
  axis: Axis,
  visit: (left: number, right: number, from: number, to: number) => void,
): void {
  const end = Math.min(playback.recording.last + 1, Math.ceil(axis.end) + offset);
  for (
    let from = Math.max(playback.recording.first, Math.floor(axis.start) + offset);
    from < end;
  ) {
    const left = Math.round(axis.xOf(from - offset));
    const to = Math.min(end, Math.max(from + 1, Math.ceil(axis.timeAt(left + 0.5)) + offset));
    visit(left, Math.max(left + 1, Math.round(axis.xOf(to - offset))), from, to);
    from = to;
  }
}
