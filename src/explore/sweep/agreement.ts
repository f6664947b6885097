/** Checks the runs of one program against each other: no variant may change what it computes. */
import { quote } from "../../support/text.js";
import type { Ran } from "./point-result.js";

const answerOf = ({ printed, written, outcome }: Ran): string =>
  `${printed} ${written ?? ""} ${outcome.result}`;

function differenceOf(own: Ran, usual: Ran): string {
  if (own.printed !== usual.printed) {
    const [lines, others] = [own, usual].map(({ stdout }) => stdout.split("\n"));
    const at = [...lines, undefined].findIndex((line, index) => line !== others.at(index));
    if (at < 0) return "its output differs late";
    const shown = (text: string[]): string => (at < text.length ? quote(text[at]) : "nothing");
    return `line ${at + 1} of its output is ${shown(lines)}, not ${shown(others)}`;
  }
  if (own.outcome.result === usual.outcome.result) return "the files that it wrote differ";
  return `its result is ${own.outcome.result}, not ${usual.outcome.result}`;
}

/** For each run, how it departs from the most common answer, if it does. The earlier wins a tie. */
export function disagreements(runs: readonly Ran[]): (string | undefined)[] {
  const votes = new Map<string, number>();
  for (const answer of runs.map(answerOf)) votes.set(answer, (votes.get(answer) ?? 0) + 1);
  const votesOf = (run: Ran): number => votes.get(answerOf(run)) ?? 0;
  const usual = runs.reduce((best, run) => (votesOf(run) > votesOf(best) ? run : best), runs[0]);
  return runs.map((run) => {
    if (answerOf(run) === answerOf(usual)) return undefined;
    const others = `${votesOf(usual)} of the program's ${runs.length} points`;
    return `disagrees with ${others}: ${differenceOf(run, usual)}`;
  });
}
