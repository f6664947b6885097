/** How much stack the calls within one file can need. To name a function counts as calling it. */
export class StackDepth {
  readonly #symbols = new Map<string, { frame?: number; references: readonly string[] }>();

  /** A variable has no frame, but may hold the addresses of functions. */
  add(name: string, frame: number | undefined, references: readonly string[]): void {
    this.#symbols.set(name, { frame, references });
  }

  /** `Infinity` where there is recursion. */
  deepest(): number {
    const symbols = this.#symbols;
    const users = new Map([...symbols.keys()].map((name): [string, string[]] => [name, []]));
    const waiting = new Map<string, number>();
    for (const [name, { frame, references }] of symbols) {
      // Variables that point at each other are no recursion.
      const used = [...new Set(references)].filter(
        (own) => symbols.has(own) && (frame ?? symbols.get(own)?.frame) !== undefined,
      );
      for (const own of used) users.get(own)?.push(name);
      waiting.set(name, used.length);
    }
    const below = new Map<string, number>();
    const settled = [...waiting].filter(([, count]) => count === 0).map(([name]) => name);
    let deepest = 0;
    for (const name of settled) {
      const depth = (symbols.get(name)?.frame ?? 0) + (below.get(name) ?? 0);
      deepest = Math.max(deepest, depth);
      for (const user of users.get(name) ?? []) {
        below.set(user, Math.max(below.get(user) ?? 0, depth));
        waiting.set(user, (waiting.get(user) ?? 0) - 1);
        if (waiting.get(user) === 0) settled.push(user);
      }
    }
    return settled.length < symbols.size ? Infinity : deepest;
  }
}
