/** Takes the text of a trace piece by piece, so that a long run needs no more memory. */
export type TextSink = (text: string) => void;

/** A range of cycles. Both ends belong to it. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

export const WHOLE_RUN: Window = { from: 0, to: Infinity };

export const inWindow = (cycle: number, { from, to }: Window): boolean =>
  cycle >= from && cycle <= to;
