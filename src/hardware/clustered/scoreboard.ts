import { Component, inputs, output, type Input, type Inputs } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { Control, controlOf } from "../lanes/lane-control.js";
import { ADDRESS } from "../port.js";
import { SYLLABLE } from "../signals.js";
import {
  REGISTER,
  Route,
  ROUTE,
  SMALL,
  unitsOf,
  type BuiltCore,
  workOf,
  type Work,
} from "./signals.js";

const STARTING = { route: ROUTE, syllable: SYLLABLE, address: ADDRESS } as const;
const IN_FLIGHT = { ...STARTING, late: 1, destination: REGISTER, remaining: SMALL } as const;

type InFlight = Inputs<typeof IN_FLIGHT>;

/**
 * Lets a core run on under a late access, up to the first instruction that could tell: one that
 * writes the pending register, reads it once its latency has passed, or could overtake the access.
 */
export class Scoreboard extends Component {
  readonly work: readonly Work<Input>[];
  /** For each cluster, the accesses in flight. */
  readonly inFlight: readonly (readonly InFlight[])[];
  readonly starting: readonly Inputs<typeof STARTING>[];
  readonly interlock = output(1);

  constructor(core: BuiltCore) {
    super();
    const { clusters, accessesInFlight } = core;
    const units = clusters.map((_, index) => unitsOf(core, index));
    this.work = units.map((own) => workOf<Input>(inputs, own));
    this.inFlight = units.map(({ accesses }) =>
      repeat(accesses * accessesInFlight, () => inputs(IN_FLIGHT)),
    );
    this.starting = units.flatMap(({ accesses }) => repeat(accesses, () => inputs(STARTING)));
  }

  override evaluate(): void {
    this.interlock.value = 0;
    for (let cluster = 0; cluster < this.inFlight.length; cluster++) {
      for (let port = 0; port < this.inFlight[cluster].length; port++) {
        const access = this.inFlight[cluster][port];
        if (access.late.value && this.holdsUp(access, this.work[cluster])) this.interlock.value = 1;
      }
    }
  }

  private holdsUp(access: InFlight, work: Work<Input>): boolean {
    for (const other of this.starting) if (mustFollow(other, access)) return true;
    return access.destination.value !== 0 && usesPending(work, access);
  }
}

function mustFollow(later: Inputs<typeof STARTING>, earlier: InFlight): boolean {
  const route = later.route.value;
  if (route === Route.device && earlier.route.value === Route.device) return true;
  const controls = controlOf(later.syllable.value) | controlOf(earlier.syllable.value);
  const sameWord = (later.address.value ^ earlier.address.value) >>> 2 === 0;
  return route === Route.memory && sameWord && (controls & Control.stores) !== 0;
}

function usesPending(work: Work<Input>, load: InFlight): boolean {
  const { lane, access, send, receive, custom } = work;
  const written = load.destination.value;
  const read = load.remaining.value === 0 ? written : -1;
  for (let unit = 0; unit < lane.length + access.length; unit++) {
    const { enable, x, y, destination } = lane.at(unit) ?? access[unit - lane.length];
    const uses = x.value === read || y.value === read || destination.value === written;
    if (enable.value && uses) return true;
  }
  for (const { operation, source, result } of custom) {
    if (!operation.enable.value) break;
    for (const { register } of source) if (register.value === read) return true;
    for (const { destination } of result) if (destination.value === written) return true;
  }
  for (const { enable, x } of send) if (enable.value && x.value === read) return true;
  for (const { enable, destination } of receive) {
    if (enable.value && destination.value === written) return true;
  }
  return false;
}
