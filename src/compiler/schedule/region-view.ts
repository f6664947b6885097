/** A scheduled region as plain data, for pictures. */

export interface RegionOperation {
  /** As in assembly, with virtual registers. */
  readonly text: string;
  readonly cycle: number;
  readonly cluster: number;
  readonly unit: string;
  readonly line?: number;
}

export interface RegionDependence {
  /** Places in `operations`. */
  readonly from: number;
  readonly to: number;
  readonly kind: "flow" | "anti" | "output" | "memory" | "control";
  readonly latency: number;
}

export interface ScheduledRegion {
  readonly function: string;
  /** Its rank in the function, from 1 for the most frequent. */
  readonly trace: number;
  readonly operations: readonly RegionOperation[];
  readonly dependences: readonly RegionDependence[];
}
