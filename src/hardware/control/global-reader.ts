import { CR } from "../../isa/vex/control-registers.js";
import { clockGate, Component, input, inputs, output } from "../../kernel/index.js";
import { laneHas, type RvexCore } from "../../machine/rvex-core.js";
import { lowBits, repeat } from "../../support/numbers.js";
import { highWord } from "./context-reader.js";
import { WIDE_COUNT } from "./performance-counters.js";

const VERSION_TAGS = { 2016: [0x3370_7750, 0x5632_3767], 2018: [0x3331_3354, 0x3278_376d] };

/** The syllables that can extend syllable `index`. The RTL lists every lower pair, not just one. */
function borrowsOf(core: RvexCore, index: number): number {
  const neighbour = core.limmhFromNeighbour ? 1 << (index ^ 1) : 0;
  if (!core.limmhFromPreviousPair) return neighbour;
  const lower = core.limmhFromNeighbour ? 0xffff : 0x5555 << (index & 1);
  return neighbour | (lower & lowBits(index & ~1));
}

function capabilitiesOf(core: RvexCore, index: number): number {
  const lane = index % core.lanes;
  const multiplies = laneHas(core, lane, "multiplier") ? 2 : 0;
  const loads = laneHas(core, lane, "memory") ? 4 : 0;
  return 1 | multiplies | loads | ((lane + 1) % core.bundleAlign === 0 ? 8 : 0);
}

/** The registers that describe the design, by word number. */
function designRegisters(core: RvexCore): Int32Array {
  const words = new Int32Array(64);
  const set = (offset: number, value: number): void => void (words[offset >> 2] |= value);
  for (let index = 0; index < 16; index++) {
    set(CR.LIMC0 - 4 * (index >> 1), borrowsOf(core, index) << (16 * (index & 1)));
    set(CR.SIC0 - 4 * (index >> 2), capabilitiesOf(core, index) << (8 * (index & 3)));
  }
  set(CR.GPS0, core.forwarding ? 0x0353_5343 : 0x0262_6262);
  set(CR.SPS0, core.forwarding ? 0x5453_3343 : 0x5453_3353);
  set(CR.EXT0, (core.breakpoints << 24) | (core.performanceCounterBytes << 16));
  set(CR.EXT0, (+core.cacheCounters << 19) | (+core.reg63IsLink << 1) | +core.forwarding);
  [core.lanes, core.laneGroups, core.contexts, core.bundleAlign].forEach((size, nibble) => {
    set(CR.DCFG, (size - 1) << (4 * nibble));
  });
  set(CR.CVER1, VERSION_TAGS[core.revision][0]);
  set(CR.CVER0, VERSION_TAGS[core.revision][1]);
  return words;
}

/** Puts together the global control registers, for each lane group and for the debug bus. */
export class GlobalReader extends Component {
  readonly enable = clockGate();
  readonly offset = repeat(this.core.laneGroups + 1, () => input(8));
  readonly data = this.offset.map(() => output(32));
  readonly controller = inputs({ busy: 1, error: 1, requester: 4, busWord: 32, configuration: 32 });
  readonly cycles = inputs(WIDE_COUNT);
  /** For each lane group, the cache block that served its last fetch. */
  readonly affinity = repeat(this.core.laneGroups, () => input(3));
  private readonly design = designRegisters(this.core);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    for (let port = 0; port < this.data.length; port++) {
      this.data[port].value = this.read(this.offset[port].value);
    }
  }

  read(offset: number): number {
    const { busy, error, requester, busWord, configuration } = this.controller;
    // prettier-ignore
    switch (offset) {
      case CR.GSR: return (error.value << 13) | (busy.value << 12) | (requester.value << 8);
      case CR.BCRR: return busWord.value;
      case CR.CC: return configuration.value;
      case CR.AFF: return this.affinity.reduceRight((word, { value }) => (word << 4) | value, 0);
      case CR.CNT: return this.cycles.low.value;
      case CR.CNTH: return highWord(this.cycles.low.value, this.cycles.high.value);
      default: return this.design[offset >> 2];
    }
  }
}
