/** Takes the text of a trace piece by piece, so that a long run needs no more memory. */
export type TextSink = (text: string) => void;

/** A range of cycles. Both ends belong to it. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

export const WHOLE_RUN: Window = { from: 0, to: Infinity };

/** The clocked engine takes over so many cycles before a window, which renews most idle signals. */
const LEAD_CYCLES = 1000;

/** The `restsUntil` of a probe that looks only at a window. */
export const restAround = (cycle: number, { from, to }: Window): number =>
  cycle > to ? Infinity : from - LEAD_CYCLES;

export const inWindow = (cycle: number, { from, to }: Window): boolean =>
  cycle >= from && cycle <= to;
