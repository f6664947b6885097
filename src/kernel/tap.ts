/** Lets something outside the hardware hear of an event in it. It is no state, and changes none. */
export class Tap {
  #listener: ((value: number) => void) | undefined;

  listen(listener: (value: number) => void): void {
    this.#listener = listener;
  }

  tell(value: number): void {
    this.#listener?.(value);
  }
}
