/** The C62x has no trap instruction. The run-time library stops with an illegal word that holds a cause. */
const STOP_WORD = 0xe000_0000;
const CAUSE_BITS = 0xff00;

export const stopWordFor = (cause: number): number => STOP_WORD | (cause << 8);

/** Undefined for any other word. */
export const stopCauseIn = (word: number): number | undefined =>
  (word & ~CAUSE_BITS) >>> 0 === STOP_WORD ? (word & CAUSE_BITS) >> 8 : undefined;
