import type { SweepPoint } from "./results.js";
import type { Axis } from "./space.js";

const effectOf = ({
  status,
  cycles,
  executionCycles,
  operations,
  result,
  stdout,
}: SweepPoint): string =>
  JSON.stringify([status, cycles, executionCycles, operations, result, stdout]);

/** Whether points that differ only on this axis exist, and all such run alike. */
function isIdle({ keys }: Axis, points: readonly SweepPoint[]): boolean {
  const effects = new Map<string, string>();
  let compared = false;
  for (const point of points) {
    const others = Object.entries(point.settings).filter(([key]) => !keys.includes(key));
    const place = JSON.stringify([point.program, others]);
    const [effect, earlier] = [effectOf(point), effects.get(place)];
    if (earlier !== undefined && earlier !== effect) return false;
    compared ||= earlier !== undefined && point.status === "exited";
    effects.set(place, effect);
  }
  return compared;
}

/** The axes that changed nothing, which often means that the sweep does not measure what it should. */
export const idleAxes = (axes: readonly Axis[], points: readonly SweepPoint[]): Axis[] =>
  axes.filter((axis) => isIdle(axis, points));
