/** Finds the functions and basic blocks of an image by following its branches. */
import { Functions } from "../binary/functions.js";
import { AddressNames, labelsIn } from "../binary/image.js";
import { CodeMap } from "../simulation/code-map.js";
import { InputError } from "../support/errors.js";
import { hex, repeat } from "../support/numbers.js";
import { suggestion } from "../support/suggest.js";
import { quote } from "../support/text.js";
import { runsOn, type CodeReader, type NameOf, type ShownInstruction } from "./shown-code.js";
import { jumpsThroughRegister, JumpTables } from "./jump-tables.js";
import { requireWithin } from "./style.js";

const MAX_INSTRUCTIONS = 5000;
export const FEWER = "choose fewer functions with --function";

export interface Edge {
  readonly kind: "next" | "taken" | "jump" | "table";
  /** The address of a block, or of other code. */
  readonly to: number;
}

export interface BasicBlock {
  readonly address: number;
  readonly name: string;
  readonly instructions: readonly ShownInstruction[];
  readonly edges: readonly Edge[];
}

export interface Routine {
  readonly name: string;
  readonly address: number;
  /** In the order of their addresses. A call does not end one. */
  readonly blocks: readonly BasicBlock[];
  readonly nameOf: NameOf;
}

export interface FunctionChoice {
  /** Default: all but the C library's. */
  readonly functions?: readonly string[];
}

/** The code that one entry reaches without entering another function. */
class Walk {
  readonly found = new Map<number, ShownInstruction>();
  /** The targets of each jump through a register. */
  #tables = new Map<number, number[]>();
  #guesses: JumpTables | undefined;

  constructor(
    private readonly reader: CodeReader,
    private readonly entry: number,
    private readonly functions: Functions,
  ) {
    for (let work = [entry]; work.length > 0; work = this.#readTables()) this.#follow(work);
  }

  get ordered(): ShownInstruction[] {
    return [...this.found.values()].sort((a, b) => a.address - b.address);
  }

  edgesOf(instruction: ShownInstruction): Edge[] {
    const { address, bytes, exits } = instruction;
    const next = { kind: "next", to: address + bytes } as const;
    // A call that never returns may be a function's last instruction.
    const returns = exits.some(({ kind }) => kind === "call") && this.#isInside(next.to);
    const away = exits.flatMap(({ kind, target, conditional }): Edge[] => {
      if (kind !== "jump") return [];
      if (target !== undefined) return [{ kind: conditional ? "taken" : "jump", to: target }];
      return (this.#tables.get(address) ?? []).map((to) => ({ kind: "table", to }));
    });
    return runsOn(instruction) || returns ? [next, ...away] : away;
  }

  #isInside(address: number): boolean {
    const { functions } = this;
    return functions.isCode(address) && functions.at(address) === functions.at(this.entry);
  }

  #follow(work: number[]): void {
    for (let address; (address = work.pop()) !== undefined;) {
      const instruction =
        this.found.has(address) || !this.#isInside(address) ? undefined : this.reader.at(address);
      if (!instruction) continue;
      this.found.set(address, instruction);
      requireWithin(this.found.size, MAX_INSTRUCTIONS, "instructions", FEWER);
      for (const { to } of this.edgesOf(instruction)) work.push(to);
    }
  }

  /** Returns the targets that are new. */
  #readTables(): number[] {
    const { ordered } = this;
    if (!ordered.some(jumpsThroughRegister)) return [];
    this.#guesses ??= new JumpTables(this.reader, this.entry, (own) => this.#isInside(own));
    this.#tables = this.#guesses.targetsIn(ordered);
    return [...this.#tables.values()].flat().filter((to) => !this.found.has(to));
  }
}

function blocksOf(
  walk: Walk,
  entry: number,
  labels: ReadonlyMap<number, string>,
  prefix: string,
): BasicBlock[] {
  const { ordered } = walk;
  const heads = new Set([entry]);
  for (const own of ordered)
    if (own.exits.some(({ kind }) => kind !== "call"))
      for (const { to } of walk.edgesOf(own)) heads.add(to);
  const runs: ShownInstruction[][] = [];
  for (const instruction of ordered) {
    if (heads.has(instruction.address) || runs.length === 0) runs.push([]);
    runs[runs.length - 1].push(instruction);
  }
  return runs.map((instructions, at) => {
    const [{ address }] = instructions;
    const edges = walk.edgesOf(instructions[instructions.length - 1]);
    return { address, name: labels.get(address) ?? `${prefix}${at}`, instructions, edges };
  });
}

/** Where the functions to draw start. */
function entriesOf({ image }: CodeReader, functions: Functions, choice: FunctionChoice): number[] {
  const code = labelsIn(image).filter(({ address }) => functions.isCode(address));
  if (choice.functions) {
    return choice.functions.flatMap((name) => {
      const named = code.filter((own) => own.name === name).map(({ address }) => address);
      if (named.length > 0) return named;
      if (/^0x[\da-f]{1,8}$/i.test(name)) return Number(name);
      const known = functions.all.map((own) => own.name);
      throw new InputError(
        `there is no function ${quote(name)}, unless it was inlined (see --no-auto-inline)${suggestion(name, known)}`,
      );
    });
  }
  const owners = new CodeMap(image);
  const starts = [
    ...functions.all.map(({ address }) => address),
    ...(functions.at(image.entry) ? [] : [image.entry]),
  ];
  // What stands in for an undefined function has no source.
  const isWritten = (address: number): boolean =>
    image.lines.size === 0 ||
    repeat(16, (word) => address + 4 * word).some((at) => image.lines.has(at));
  return starts.filter((address) => owners.zoneAt(address).owner === "user" && isWritten(address));
}

export function routinesOf(reader: CodeReader, choice: FunctionChoice): Routine[] {
  const { image } = reader;
  const [functions, names] = [new Functions(image), new AddressNames(image)];
  const symbols = [...labelsIn(image), ...functions.all];
  const labels = new Map(symbols.map(({ address, name }) => [address, name]));
  const entries = new Set(entriesOf(reader, functions, choice));
  const routines: Routine[] = [];
  let instructions = 0;
  for (const address of entries) {
    const walk = new Walk(reader, address, functions);
    requireWithin((instructions += walk.found.size), MAX_INSTRUCTIONS, "instructions", FEWER);
    const blocks = blocksOf(walk, address, labels, reader.blockPrefix);
    const own = new Map(blocks.map((block) => [block.address, block.name]));
    const nameOf: NameOf = (at) => own.get(at) ?? names.name(at);
    if (blocks.length > 0)
      routines.push({ name: labels.get(address) ?? hex(address), address, blocks, nameOf });
    // Without symbols, only the calls tell where functions are.
    if (functions.all.length > 0 || choice.functions) continue;
    for (const { kind, target } of walk.ordered.flatMap(({ exits }) => exits))
      if (kind === "call" && target !== undefined) entries.add(target);
  }
  if (routines.length > 0) return routines;
  throw new InputError(
    "there is no code for this machine to draw; name the machine that it was built for with -m",
  );
}
