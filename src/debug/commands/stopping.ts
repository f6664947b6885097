import { plural, tabulate } from "../../support/text.js";
import type { Breakpoint } from "../breakpoints.js";
import { isComparison } from "../conditions.js";
import { eventOf } from "../events.js";
import type { Session } from "../session.js";
import { requireCount, wordsOf } from "../words.js";
import type { DebugCommand, Reply } from "./command.js";

function add(session: Session, kind: Breakpoint["kind"], text: string): Reply {
  const { number, event } = session.breakpoints.add(kind, eventOf(text, session));
  return { lines: [`${kind} ${number}: ${event.description}`], number };
}

/** All of them, unless numbers are given. */
function chosen({ breakpoints }: Session, operand: string): readonly Breakpoint[] {
  if (operand === "") return breakpoints.all;
  return wordsOf(operand).map((word) => breakpoints.numbered(requireCount(word, "its number", 1)));
}

const switching =
  (enabled: boolean) =>
  (session: Session, operand: string): Reply => {
    const all = chosen(session, operand);
    for (const breakpoint of all) breakpoint.enabled = enabled;
    return { lines: [`${enabled ? "enabled" : "disabled"} ${plural(all.length, "breakpoint")}`] };
  };

export const STOPPING: readonly DebugCommand[] = [
  {
    names: ["break", "b", "catch"],
    operands: "EVENT",
    summary: 'stop at a label, line, address, cycle or other event; see "help events"',
    run: (session, operand) => add(session, "breakpoint", operand),
  },
  {
    names: ["watch", "w"],
    operands: "VALUE|COMPARISON",
    summary: "stop when a register, memory word or signal changes, or a comparison comes true",
    run(session, operand) {
      const compares = isComparison(operand.split(/\sif\b/)[0]);
      return add(session, "watchpoint", compares ? operand : `change ${operand}`);
    },
  },
  {
    names: ["rwatch"],
    operands: "ADDRESS",
    summary: "stop at a load from an address",
    run: (session, operand) => add(session, "watchpoint", `load ${operand}`),
  },
  {
    names: ["awatch"],
    operands: "ADDRESS",
    summary: "stop at a load from or a store to an address",
    run: (session, operand) => add(session, "watchpoint", `access ${operand}`),
  },
  {
    names: ["breakpoints", "watchpoints"],
    summary: "list them",
    run({ breakpoints: { all } }) {
      const breakpoints = all.map(({ event, ...own }) => ({ ...own, event: event.description }));
      const rows = breakpoints.map(({ number, kind, event, enabled }) => [
        String(number),
        kind,
        event + (enabled ? "" : " (disabled)"),
      ]);
      return { lines: rows.length > 0 ? tabulate(rows, [0]) : ["no breakpoints"], breakpoints };
    },
  },
  {
    names: ["delete", "d"],
    operands: "[NUMBER...]",
    summary: "delete these breakpoints, or all",
    run(session, operand) {
      const doomed = chosen(session, operand);
      session.breakpoints.remove(doomed);
      return { lines: [`deleted ${plural(doomed.length, "breakpoint")}`] };
    },
  },
  {
    names: ["disable"],
    operands: "[NUMBER...]",
    summary: "switch them off",
    run: switching(false),
  },
  { names: ["enable"], operands: "[NUMBER...]", summary: "switch them on", run: switching(true) },
];
