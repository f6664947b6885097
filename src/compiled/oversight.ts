/** What the guard objects to. Translated code leaves all that to the clocked engine, which it sees. */
export interface Oversight {
  /** No access may lie below the first, and no store on code, which all lies below the second. */
  readonly nullEnd: number;
  readonly codeEnd: number;
  isCode(address: number): boolean;
  stackLimit(context: number): number;
  /** Whether it has to know that `to` commits behind `from`. */
  crosses(from: number, to: number): boolean;
  /** What tells it so; undefined if it would object. */
  crossing(context: number, from: number, to: number): (() => void) | undefined;
  /** It holds the address of the instruction that has committed last, or -1. */
  footprints(context: number): { last: number };
}
