/** A total, and the parts of the machine that add up to it. */
export interface Breakdown {
  readonly total: number;
  readonly unit: string;
  readonly parts: Readonly<Record<string, number>>;
}

/** The energy of one run, and the area of its machine. */
export interface Cost {
  readonly energy: Breakdown;
  readonly area: Breakdown;
}
