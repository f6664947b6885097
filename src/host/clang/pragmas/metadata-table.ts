import { Metadata } from "../../../compiler/frontend/metadata.js";

/** The metadata of a module's text, with room for more. */
export class MetadataTable {
  readonly metadata: Metadata;
  #next = 0;
  readonly #added = new Map<string, string>();

  constructor(ir: string) {
    const nodes = new Map<string, string>();
    for (const [, number, text] of ir.matchAll(/^!(\d+) = (.*)$/gm)) {
      nodes.set(`!${number}`, text);
      this.#next = Math.max(this.#next, Number(number) + 1);
    }
    this.metadata = new Metadata(nodes);
  }

  /** The lines that define what was added. */
  get additions(): string {
    return [...this.#added].map(([text, id]) => `${id} = ${text}\n`).join("");
  }

  add(text: string): string {
    const id = this.#added.get(text) ?? `!${this.#next++}`;
    this.#added.set(text, id);
    return id;
  }

  /** A node like no other, since it names itself first. */
  addDistinct(...items: string[]): string {
    return this.add(`distinct !{${[`!${this.#next}`, ...items].join(", ")}}`);
  }
}
