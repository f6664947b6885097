import type { ChangeList } from "../../../recording/change-list.js";
import type { Axis } from "../axis.js";
import type { LaneRow } from "../rows.js";
import { LINE_HEIGHT } from "../virtual-list.js";
import { visitColumns, visitSpans } from "./spans.js";
import { contextHue, tint, type Surface } from "./surface.js";

/** From this many pixels a cycle on there is text, which a strong colour would drown. */
const ROOM_FOR_TEXT = 24;

const runningSums = new WeakMap<ChangeList, Float64Array>();

/** Of the values of all cycles before `cycle`. */
function sumBefore(list: ChangeList, cycle: number): number {
  const { cycles, values } = list;
  let sums = runningSums.get(list);
  if (!sums) {
    runningSums.set(list, (sums = new Float64Array(cycles.length)));
    for (let index = 1; index < sums.length; index++)
      sums[index] = sums[index - 1] + values[index - 1] * (cycles[index] - cycles[index - 1]);
  }
  const index = list.indexAt(cycle);
  return sums[index] + values[index] * (cycle - cycles[index]);
}

/** The colour of the context that owns it, filled as high as its slots are used. */
export function paintUse(
  surface: Surface,
  axis: Axis,
  { run, lane }: Pick<LaneRow, "run" | "lane">,
  { top, height, underText }: { top: number; height: number; underText: boolean },
): void {
  const [owners, used] = [run.playback.track(lane.owner), run.playback.track(lane.used)];
  const { pen } = surface;
  const gap = underText ? 1 : 0;
  // One outline for each stretch of an owner is much less work than a rectangle for each column.
  let stretch: { owner: number; left: number; right: number } | undefined;
  const finishStretch = (): void => {
    if (!stretch || stretch.owner < 0) return;
    const hue = contextHue(stretch.owner);
    pen.lineTo(stretch.right, top + height);
    pen.fillStyle = tint(hue, underText ? 0.28 : 0.75);
    pen.fill();
    surface.fill(tint(hue, underText ? 0.1 : 0.2), stretch.left + gap, stretch.right, top, height);
  };
  visitColumns(run, axis, (left, right, from, to) => {
    const owner = owners.valueAt(from);
    if (owner !== stretch?.owner || underText) {
      finishStretch();
      stretch = { owner, left, right };
      pen.beginPath();
      pen.moveTo(left + gap, top + height);
    }
    stretch.right = right;
    const share = (sumBefore(used, to) - sumBefore(used, from)) / (to - from) / lane.slots;
    const y = top + height * (1 - Math.min(1, share));
    pen.lineTo(left + gap, y);
    pen.lineTo(right, y);
  });
  finishStretch();
}

export function paintLane(surface: Surface, axis: Axis, { run, lane }: LaneRow, top: number): void {
  const underText = axis.pixelsPerCycle >= ROOM_FOR_TEXT;
  paintUse(surface, axis, { run, lane }, { top: top + 1, height: LINE_HEIGHT - 1, underText });
  if (!underText) return;
  const { playback } = run;
  const { syllable, slots, used } = lane;
  const { ink, muted } = surface.palette;
  visitSpans(syllable ? playback.labelTrack(syllable) : playback.track(used), run, axis, {
    steady(left, right, value) {
      const text = syllable
        ? playback.labelOf(syllable, value)
        : value > 0
          ? `${value}/${slots}`
          : "";
      surface.write(text, text === "nop" ? muted : ink, left, right, top + LINE_HEIGHT / 2);
    },
  });
}
