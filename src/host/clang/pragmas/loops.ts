/**
 * Carries loop pragmas through Clang's optimiser. It keeps a loop's metadata, so each loop gets a
 * number there, as the interval of a `#pragma clang loop` that nothing acts on.
 */
import { hintNode, LOOP_HINTS } from "../../../compiler/frontend/hint-nodes.js";
import { insteadOf, type Edit, type PragmaLine } from "./preprocessed.js";
import type { Pragma, Warn } from "./syntax.js";

/** Beyond any interval that a program would ask for itself. */
const FIRST_NUMBER = 1_000_000_000;
const CARRIER = /!\{!"llvm\.loop\.pipeline\.initiationinterval", i32 (\d{10})\}/g;

/** Clang's own pragmas that unroll a loop; and those that leave no say in how much. */
const UNROLLS = /^(?:(?:GCC )?(?:no)?unroll\b|clang loop .*\bunroll)/;
const FIXES_AMOUNT =
  /^(?:(?:GCC )?(?:nounroll|unroll .)|clang loop .*\bunroll(?:_count| \( disable))/;

export const unrollsByClang = ({ words }: PragmaLine): boolean => UNROLLS.test(words.join(" "));

export class LoopPragmas {
  /** Whether some loop is to stay one, even if it does what `memset` does. */
  keepsLoops = false;
  readonly #nodes: string[] = [];

  constructor(private readonly warn: Warn) {}

  /** For the pragmas before one loop: HP's, and those with which Clang unrolls it. */
  add(pragmas: readonly Pragma[], clangs: readonly PragmaLine[]): Edit[] {
    const find = (name: Pragma["name"]): Pragma | undefined =>
      pragmas.findLast((own) => own.name === name);
    const phases = find("unroll_amount")?.values.map((value) => value || 1);
    const settled = clangs.some(({ words }) => FIXES_AMOUNT.test(words.join(" ")));
    const hints = {
      unroll: settled ? 1 : phases && phases[0] * phases[1],
      precondition: this.#precondition(find("precondition_amount"), phases?.[0]),
      trips: find("trip_count")?.values[0],
      ivdep: find("ivdep") && 1,
    };
    if (pragmas.length === 0 && !settled) return [];
    // Marks of independence hold within one run of a loop, so they need the loop.
    const ours = clangs.length === 0 && pragmas.some(({ name }) => name !== "trip_count");
    this.keepsLoops ||= ours && hints.unroll !== undefined;
    const number = FIRST_NUMBER + this.#nodes.push(hintNode(hints, LOOP_HINTS)) - 1;
    const carrier = `#pragma clang loop pipeline_initiation_interval(${number})${ours ? " unroll(disable)" : ""}`;
    const [host, ...rest] = pragmas.map(({ line }) => line);
    if (pragmas.length > 0)
      return [insteadOf(host, carrier), ...rest.map((own) => insteadOf(own, ""))];
    const [{ location, text }] = clangs;
    return [insteadOf(clangs[0], `${carrier}\n#line ${location.line}\n${text}`)];
  }

  /** Puts the hints in the place of their numbers. */
  annotate(ir: string): string {
    return ir.replace(CARRIER, (all, number) => this.#nodes[Number(number) - FIRST_NUMBER] ?? all);
  }

  #precondition(pragma: Pragma | undefined, unrolling = 1): number | undefined {
    const amount = pragma && (pragma.values[0] || 1);
    if (!pragma || amount === 1 || pragma.values[0] % unrolling === 0) return amount;
    this.warn(
      pragma.line.location,
      `#pragma precondition_amount(${amount}) is ignored; it must be a multiple of the unrolling, ${unrolling}`,
    );
    return undefined;
  }
}
