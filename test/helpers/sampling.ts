/** The longest tests take a fixed sample of their cases, unless `FULL=1` asks for all. */
export const FULL = process.env.FULL === "1";

/** True for one index in `period`, or for all in a full run. */
export const isSampled = (index: number, period: number) => FULL || index % period === 0;
