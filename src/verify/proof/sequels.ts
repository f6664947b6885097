export type Halt = "trap" | "stop";

/**
 * What stands behind a `trap` or a `stop`. It may be data, so it counts as code only once the run
 * has come there, and as a guess in a program that has the means to go on.
 */
export class Sequels {
  readonly #waiting = new Map<number, { halt: Halt; compiled: boolean; goOn: (() => void)[] }>();
  readonly #taken = new Set<number>();
  readonly #possible = new Set<Halt>();
  #guessing = false;

  /** Behind `compiled` code there is always more. */
  add(address: number, site: { halt: Halt; compiled: boolean }, goOn: () => void): void {
    if (this.#taken.has(address)) return goOn();
    const sequel = this.#waiting.get(address) ?? { ...site, goOn: [] };
    sequel.goOn.push(goOn);
    this.#waiting.set(address, sequel);
    if (this.#isDue(site)) this.take(address);
  }

  /** Returns whether there is one at the address. */
  take(address: number): boolean {
    const sequel = this.#waiting.get(address);
    if (!sequel) return false;
    this.#waiting.delete(address);
    this.#taken.add(address);
    for (const goOn of sequel.goOn) goOn();
    return true;
  }

  allow(halt: Halt): void {
    if (this.#possible.has(halt)) return;
    this.#possible.add(halt);
    this.#takeDue();
  }

  guess(): void {
    this.#guessing = true;
    this.#takeDue();
  }

  #isDue({ halt, compiled }: { halt: Halt; compiled: boolean }): boolean {
    return this.#possible.has(halt) && (compiled || this.#guessing);
  }

  #takeDue(): void {
    for (const [address, sequel] of this.#waiting) if (this.#isDue(sequel)) this.take(address);
  }
}
