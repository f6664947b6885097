import {
  Component,
  connect,
  counter,
  input,
  inputs,
  output,
  outputs,
  register,
  wire,
  type LogicBlock,
} from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { defineComponent } from "../component-type.js";
import { slavePort } from "../port.js";
import { COUPLING } from "../signals.js";
import { LineFill } from "./line-fill.js";
import {
  blockFor,
  CACHE_PARAMETERS,
  checkCache,
  rvexAmong,
  ReconfigurableCache,
  type CacheShape,
} from "./reconfigurable-cache.js";
import { HELD_REQUEST } from "./request-latch.js";

/** Answers each lane group from the lowest coupled block that hits, or has the line fetched. */
class FetchRouter extends Component {
  readonly group = repeat(this.shape.groups, () => inputs({ stall: 1, ...COUPLING }));
  readonly block = repeat(this.shape.groups, () => ({
    ...inputs({ command: HELD_REQUEST.command, address: HELD_REQUEST.address, hit: 1, fault: 1 }),
    line: repeat(this.shape.wordsPerLine, () => input(32)),
  }));
  readonly port = this.group.map(() => slavePort(this.shape.wordsPerLine / this.shape.groups));
  readonly refill = this.group.map(() => output(1));
  /** The block that serves each group. */
  readonly affinity = this.group.map(() => output(3));
  readonly event = this.group.map(() => outputs({ access: 1, miss: 1 }));
  readonly missed = this.group.map(() => register(1));
  readonly accesses = counter();
  readonly misses = counter();

  constructor(
    private readonly shape: CacheShape,
    private readonly tagShift: number,
  ) {
    super();
  }

  override logic(): LogicBlock[] {
    const coupling = this.group.map(({ first, count }) => [first, count]);
    return [
      {
        reads: [coupling, this.block],
        drives: [this.port.map(({ reply }) => reply), this.refill, this.affinity],
        run: "answerAll",
      },
      { reads: [this.group, this.affinity], drives: [this.event], run: "report" },
    ];
  }

  answerAll(): void {
    for (let group = 0; group < this.port.length; group++) this.answer(group);
  }

  private answer(group: number): void {
    const first = this.group[group].first.value;
    const count = this.group[group].count.value;
    let server = first + count - 1;
    let fault = 0;
    for (let block = server; block >= first; block--) {
      if (this.block[block].hit.value) server = block;
      fault |= this.block[block].fault.value;
    }
    const { command, address, hit, line } = this.block[server];
    const { reply } = this.port[group];
    const missing = command.value && !hit.value && !fault ? 1 : 0;
    reply.busy.value = missing;
    reply.fault.value = fault;
    this.affinity[group].value = server;
    this.refill[group].value =
      blockFor(address.value, this.tagShift, first, count) === group ? missing : 0;
    if (!command.value) return;
    const { words } = reply;
    const window = (address.value >> 2) & (line.length - 1) & (-count * words.length);
    const start = window + (group - first) * words.length;
    for (let word = 0; word < words.length; word++) words[word].value = line[start + word].value;
  }

  report(): void {
    for (let group = 0; group < this.port.length; group++) {
      const serves = this.affinity[group].value === group && !this.group[group].stall.value;
      const access = serves && this.block[group].command.value ? 1 : 0;
      this.event[group].access.value = access;
      this.event[group].miss.value = access & this.missed[group].value;
    }
  }

  override tick(): void {
    for (let group = 0; group < this.port.length; group++) {
      const missed = this.missed[group].value | this.port[group].reply.busy.value;
      this.missed[group].next = this.group[group].stall.value & missed;
      this.accesses.count += this.event[group].access.value;
      this.misses.count += this.event[group].miss.value;
    }
  }
}

/** The ρ-VEX's instruction cache. A line holds one syllable for each lane of the whole core. */
export class InstructionCache extends ReconfigurableCache {
  readonly router = new FetchRouter(this.shape, this.block[0].tagShift);
  readonly fill = this.block.map(() => new LineFill(this.shape.wordsPerLine));

  constructor(shape: CacheShape) {
    super(shape);
    const { router } = this;
    this.wireBlocks(router.port);
    wire(router, { group: this.group });
    this.block.forEach((block, index) => {
      const fill = this.fill[index];
      const { held } = this.latch[index];
      connect(router.block[index], {
        ...held,
        hit: block.hit,
        line: block.line,
        fault: fill.fault,
      });
      wire(fill, {
        stall: this.group[index].stall,
        start: router.refill[index],
        address: held.address,
      });
      wire(block, { write: { ...fill.write, words: [...fill.word, fill.lastWord] } });
    });
  }
}

export const instructionCacheType = defineComponent({
  name: "rvex-instruction-cache",
  description: "The ρ-VEX's instruction cache: a direct-mapped block for each lane group.",
  parameters: CACHE_PARAMETERS,
  targets: ({ next }) => [next],
  build({ linesPerGroup: lines, snoop }, site) {
    const { laneGroups: groups, lanes: wordsPerLine } = checkCache("instructions", lines, site);
    const cache = new InstructionCache({ groups, lines, wordsPerLine, writes: false });
    return {
      component: cache,
      slaves: cache.router.port,
      masters: [cache.fill.map(({ bus }) => bus)],
      connect(neighbours) {
        cache.follow(neighbours, snoop);
        rvexAmong(neighbours).cache.forEach(({ instructions, affinity }, group) => {
          const { access, miss } = cache.router.event[group];
          connect(instructions, { busy: cache.fill[group].busy, event: [access, miss] });
          connect(affinity, cache.router.affinity[group]);
        });
      },
    };
  },
});
