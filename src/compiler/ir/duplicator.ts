/**
 * Copies blocks, and mends the SSA form afterwards. Until then a value and its copies count as one
 * variable, so a pass only copies blocks and redirects edges. The phis go where Cytron et al. put
 * them ("Efficiently Computing Static Single Assignment Form"), but only those that a use reaches.
 */
import { Dominators } from "./dominators.js";
import { phisOf, Predecessors, reversePostOrder, successorsOf } from "./flow.js";
import { nextId, ZERO } from "./ir.js";
import type { Block, Instruction, IrFunction, Phi, Value } from "./ir.js";

interface Variable {
  /** Its value at the end of each block that sets it. */
  readonly versions: Map<Block, Instruction>;
  /** The blocks where versions meet. */
  joins?: ReadonlySet<Block>;
  readonly atStart: Map<Block, Value>;
}

class Repair {
  readonly #dominators: Dominators;
  readonly #frontiers: ReadonlyMap<Block, readonly Block[]>;
  readonly #added: [Block, Phi, Variable][] = [];

  constructor(
    private readonly body: IrFunction,
    private readonly predecessors: Predecessors,
    private readonly variables: ReadonlyMap<Value, Variable>,
  ) {
    this.#dominators = new Dominators(body, predecessors);
    this.#frontiers = this.#dominators.frontiers();
  }

  run(): void {
    for (const block of this.body.blocks) {
      for (const user of [...block.instructions, block.end]) {
        user.args = user.args.map((arg, at) => {
          const variable = this.variables.get(arg);
          return variable ? this.#atEnd(variable, user.op === "phi" ? user.from[at] : block) : arg;
        });
      }
    }
    for (const [block, phi, variable] of this.#added) {
      phi.args = phi.from.map((source) => this.#atEnd(variable, source));
      block.instructions.unshift(phi);
    }
  }

  #joinsOf({ versions }: Variable): Set<Block> {
    const joins = new Set([...versions.keys()].flatMap((own) => this.#frontiers.get(own) ?? []));
    for (const join of joins) for (const next of this.#frontiers.get(join) ?? []) joins.add(next);
    return joins;
  }

  #atEnd(variable: Variable, block: Block): Value {
    const { versions, atStart } = variable;
    const passed: Block[] = [];
    let found: Value | undefined;
    for (let at: Block | undefined = block; at && !found; at = this.#dominators.parentOf(at)) {
      found = versions.get(at) ?? atStart.get(at);
      if (found) break;
      passed.push(at);
      if ((variable.joins ??= this.#joinsOf(variable)).has(at)) found = this.#phi(variable, at);
    }
    // Only a path that never runs leaves it unset.
    for (const own of passed) atStart.set(own, found ?? ZERO);
    return found ?? ZERO;
  }

  #phi(variable: Variable, block: Block): Phi {
    const [{ bits, location }] = variable.versions.values();
    const from = [...this.predecessors.of(block)];
    const phi: Phi = { op: "phi", id: nextId(), bits, args: [], from, location };
    this.#added.push([block, phi, variable]);
    return phi;
  }
}

export class Duplicator {
  readonly #variables = new Map<Value, Variable>();
  readonly #originals = new Map<Block, Block>();
  readonly #overrides = new Map<Block, [Instruction, Value]>();

  constructor(private readonly body: IrFunction) {}

  /** A block that does the same, leads to the same places, and is not reached yet. */
  copy(block: Block, adjust = (own: Instruction): Instruction => own): Block {
    const { end } = block;
    const copy: Block = { instructions: [], end: { ...end, targets: [...end.targets] } };
    copy.instructions = block.instructions.map((own) => {
      const copied = adjust({ ...own, id: nextId() });
      const variable = this.#variables.get(own) ?? {
        versions: new Map([[block, own]]),
        atStart: new Map(),
      };
      variable.versions.set(copy, copied);
      this.#variables.set(own, variable).set(copied, variable);
      return copied;
    });
    return this.standIn(copy, block);
  }

  /** Phis take from a new block what they would from `original`. */
  standIn(block: Block, original: Block): Block {
    this.#originals.set(block, this.#originals.get(original) ?? original);
    return block;
  }

  /** But one phi, and its copies, take this value from that block. */
  override(from: Block, phi: Phi, value: Value): void {
    this.#overrides.set(from, [phi, value]);
  }

  finish(): void {
    if (this.#originals.size === 0) return;
    const { body } = this;
    body.blocks = reversePostOrder(body.blocks[0], successorsOf);
    const predecessors = new Predecessors(body);
    for (const block of body.blocks) {
      for (const phi of phisOf(block)) {
        const operands = new Map(phi.from.map((source, at) => [source, phi.args[at]]));
        phi.from = [...predecessors.of(block)];
        phi.args = phi.from.map(
          (source) =>
            this.#overrideFor(phi, source) ??
            (operands.get(this.#originals.get(source) ?? source) as Value),
        );
      }
    }
    new Repair(body, predecessors, this.#variables).run();
  }

  #overrideFor(phi: Phi, source: Block): Value | undefined {
    const [chosen, value] = this.#overrides.get(source) ?? [];
    return chosen && this.#variables.get(chosen) === this.#variables.get(phi) ? value : undefined;
  }
}
