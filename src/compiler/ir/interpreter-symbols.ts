import type { Block, IrFunction } from "./ir.js";
import type { InterpreterMemory } from "./interpreter-memory.js";
import type { Definition, Module } from "./module.js";

/** What an address of code stands for. A name is that of a routine which no module has. */
export type Code = { readonly body: IrFunction; readonly module: Module } | Block | string;

export interface SymbolSources {
  /** Supplies what the modules lack. */
  readonly library?: (name: string) => Module | undefined;
  /** Runs on each function before its first call. */
  readonly prepare?: (body: IrFunction) => void;
}

const STRENGTHS = { global: 0, common: 1, weak: 2, local: 3 } as const;

/** Links as it goes: gives each symbol an address when the program first needs one. */
export class InterpreterSymbols {
  readonly #addresses = new Map<Definition | string, number>();
  readonly #code = new Map<number, Code>();

  constructor(
    private readonly modules: readonly Module[],
    private readonly memory: InterpreterMemory,
    private readonly sources: SymbolSources,
    private readonly provided: Readonly<Record<string, number>>,
  ) {}

  codeAt(address: number): Code {
    const code = this.#code.get(address);
    if (code === undefined) throw new RangeError(`a jump to 0x${address.toString(16)}`);
    return code;
  }

  addressOf(name: string, user: Module): number {
    const module = this.#ownerOf(name, user);
    const definition = module?.definitions.get(name);
    if (module && definition)
      return this.#addresses.get(definition) ?? this.#place(definition, module);
    if (Object.hasOwn(this.provided, name)) return this.provided[name];
    if (user.optional.has(name)) return 0;
    return this.#undefinedAt(name.startsWith(".L") ? `${user.name} ${name}` : name);
  }

  #undefinedAt(name: string): number {
    const address = this.#addresses.get(name) ?? this.memory.reserve(4, 4);
    this.#addresses.set(name, address);
    if (!this.#code.has(address)) this.#code.set(address, name);
    return address;
  }

  #ownerOf(name: string, user: Module): Module | undefined {
    const strengthIn = (module: Module): number =>
      STRENGTHS[module.definitions.get(name)?.linkage ?? "local"];
    if (user.definitions.get(name)?.linkage === "local") return user;
    const owners = this.modules.filter((module) => strengthIn(module) < STRENGTHS.local);
    return (
      owners.sort((a, b) => strengthIn(a) - strengthIn(b)).at(0) ?? this.sources.library?.(name)
    );
  }

  #place(definition: Definition, module: Module): number {
    const contents = definition.read();
    if (contents.kind === "alias")
      return this.addressOf(contents.target.name, module) + contents.target.offset;
    const { size, align } = contents.kind === "variable" ? contents : { size: 4, align: 4 };
    const address = this.memory.reserve(size, align);
    this.#addresses.set(definition, address);
    if (contents.kind === "variable") {
      this.memory.initialise(address, contents.contents, (name) => this.addressOf(name, module));
      return address;
    }
    const { body } = contents;
    this.sources.prepare?.(body);
    this.#code.set(address, { body, module });
    for (const block of body.blocks)
      if (block.label) this.#code.set(this.addressOf(block.label, module), block);
    return address;
  }
}
