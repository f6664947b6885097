import { RESULTS_FORMAT } from "./results.js";

/** One JSON object, with a line for each point. It comes in pieces, since it may outgrow a string. */
export function* resultsJson(results: {
  readonly points: readonly object[];
  readonly [key: string]: unknown;
}): Generator<string> {
  const { points, ...head } = results;
  yield JSON.stringify({ format: RESULTS_FORMAT, ...head }, undefined, 2).slice(0, -"\n}".length);
  yield ',\n  "points": [';
  for (const [at, point] of points.entries()) {
    yield `${at > 0 ? "," : ""}\n    ${JSON.stringify(point)}`;
  }
  yield "\n  ]\n}\n";
}
