import { Storage } from "../../kernel/index.js";

interface Saved {
  readonly last: number;
  readonly calls: readonly number[];
}

/** Where a context has been. Snapshots hold it, so that a replay ends in the same fault. */
export class Footprints extends Storage<Saved> {
  /** The instruction that committed last, or -1. */
  last = -1;
  /** The user's calls into the library that have not returned, innermost last. */
  calls: number[] = [];

  save(): Saved {
    return { last: this.last, calls: [...this.calls] };
  }

  restore({ last, calls }: Saved): void {
    this.last = last;
    this.calls = [...calls];
  }
}
