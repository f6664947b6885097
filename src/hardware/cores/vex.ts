import { Component, connect, wire } from "../../kernel/index.js";
import type { VexCore } from "../../machine/vex-core.js";
import { longestInstruction } from "../../machine/vex-operations.js";
import { BranchResolver } from "../clustered/branch-resolver.js";
import { Cluster } from "../clustered/cluster.js";
import { ControlRegisters } from "../clustered/control-registers.js";
import { CopyBuses } from "../clustered/copy-buses.js";
import { CustomUnits, type CustomLogic } from "../clustered/custom-units.js";
import { Dispatch } from "../clustered/dispatch.js";
import { fetchShapeOf, FetchUnit } from "../clustered/fetch-unit.js";
import { IssueChecks } from "../clustered/issue-checks.js";
import type { LoadStoreUnit } from "../clustered/load-store-unit.js";
import { Scoreboard } from "../clustered/scoreboard.js";
import { Sequencer } from "../clustered/sequencer.js";
import type { BuiltCore } from "../clustered/signals.js";
import { CycleCounter } from "../control/cycle-counter.js";
import { StatusRegisters } from "../control/status-registers.js";
import type { MasterPort } from "../port.js";
import type { Region } from "../region.js";

/** What the core assumes of a component that does not say which addresses it answers. */
const EVERYWHERE: readonly Region[] = [{ base: 0, size: 2 ** 32, memory: true }];

/** With its annotations, a custom operation has at most so many words for each slot or long source. */
const CUSTOM_WORDS = 2;

/** A clustered VEX core. */
export class Vex extends Component {
  readonly design: BuiltCore;
  readonly sequencer: Sequencer;
  readonly fetch: FetchUnit;
  readonly dispatch: Dispatch;
  readonly cluster: readonly Cluster[];
  readonly buses: CopyBuses | undefined;
  readonly custom: CustomUnits | undefined;
  readonly branch: BranchResolver;
  readonly scoreboard: Scoreboard | undefined;
  readonly checks: IssueChecks;
  readonly status: StatusRegisters;
  readonly control: ControlRegisters;
  readonly time = new CycleCounter();

  /** `regions` are the addresses that loads and stores can reach. Without `logic` it has no custom units. */
  constructor(core: VexCore, entry: number, regions: readonly Region[], logic?: CustomLogic) {
    super();
    const design = (this.design = { ...core, hasCustomUnits: logic !== undefined });
    const shape = fetchShapeOf(design, longestInstruction(design) * (logic ? CUSTOM_WORDS : 1));
    const reachable = regions.length > 0 ? regions : EVERYWHERE;
    this.sequencer = new Sequencer(design, shape.window, entry);
    this.dispatch = new Dispatch(design, shape);
    const { issue, advance } = this.sequencer;
    this.cluster = this.dispatch.cluster.map((work, index) => {
      const active = this.dispatch.active[index];
      return new Cluster(design, index, reachable, { active, work, issue, advance });
    });
    const lanes = this.cluster.map(({ lane }) => lane.length);
    const units = this.memoryUnits().length;
    this.fetch = new FetchUnit(shape, this.dataPorts().length);
    this.buses = this.cluster.length > 1 ? this.buildBuses() : undefined;
    this.branch = new BranchResolver(lanes.length, lanes[0]);
    this.checks = new IssueChecks(lanes, units);
    this.scoreboard = design.stallOn === "use" ? this.buildScoreboard() : undefined;
    this.custom = logic && this.buildCustomUnits(logic);
    this.status = new StatusRegisters(units);
    this.control = new ControlRegisters(units);

    this.wireFetch();
    this.wireBranch();
    this.wireChecks();
    this.wireControl();
  }

  instructionPorts(): readonly MasterPort[] {
    return this.fetch.port;
  }

  dataPorts(): readonly MasterPort[] {
    return this.memoryUnits().flatMap(({ port }) => port);
  }

  memoryUnits(): readonly LoadStoreUnit[] {
    return this.cluster.flatMap(({ memoryUnit }) => memoryUnit);
  }

  private buildBuses(): CopyBuses {
    const sent = this.cluster.flatMap(({ registers }) => registers.sent);
    const receive = this.dispatch.cluster.flatMap((work) => work.receive);
    const buses = new CopyBuses(sent.length, receive.length);
    wire(buses, { enable: this.dispatch.copying, sent, receive });
    connect(
      this.cluster.flatMap(({ registers }) => registers.received),
      buses.received,
    );
    return buses;
  }

  private buildCustomUnits(logic: CustomLogic): CustomUnits {
    const { cluster, sequencer } = this;
    const work = this.dispatch.cluster.map(({ custom }) => custom);
    const units = new CustomUnits(
      work.map(({ length }) => length),
      logic,
    );
    const sources = cluster.map(({ registers }) => registers.sources);
    wire(units, { work, sources, issue: sequencer.issue, advance: sequencer.advance });
    cluster.forEach(({ registers }, index) => {
      wire(registers, { custom: units.reply[index], customReplies: units.replies[index] });
    });
    wire(this.checks, { customReplies: units.replies });
    wire(sequencer, { exit: units.exit.asked });
    return units;
  }

  private buildScoreboard(): Scoreboard {
    const scoreboard = new Scoreboard(this.design);
    wire(scoreboard, {
      work: this.dispatch.cluster,
      inFlight: this.cluster.map(({ memoryUnit }) =>
        memoryUnit.flatMap(({ tag, reply }) =>
          tag.map((own, port) => ({ ...own, late: reply[port].late })),
        ),
      ),
      starting: this.memoryUnits().map(({ route, address, work: { syllable } }) => ({
        route,
        address,
        syllable,
      })),
    });
    connect(this.checks.interlock, scoreboard.interlock);
    return scoreboard;
  }

  private wireFetch(): void {
    const { fetch, dispatch, sequencer } = this;
    const { pc, cursor, next, part, wanted } = sequencer;
    const store = this.memoryUnits().flatMap(({ port, storing }) =>
      port.map(({ request: { address } }, index) => ({ address, storing: storing[index] })),
    );
    wire(fetch, { cursor, next, store, doing: sequencer.doing });
    wire(dispatch, {
      ...{ wanted, pc, cursor, part },
      available: fetch.available,
      fetchFault: fetch.fault,
      fetched: fetch.port.flatMap(({ reply }) => reply.words),
    });
    wire(sequencer, { decoded: dispatch });
  }

  private wireBranch(): void {
    const { branch, dispatch, cluster } = this;
    for (const { registers } of cluster) wire(registers, { test: dispatch.branch });
    wire(branch, {
      branch: dispatch.branch,
      condition: cluster.map(({ registers }) => registers.condition),
      lane: cluster[0].lane,
      trapPoint: this.status.trapPoint,
    });
    wire(this.sequencer, { branch });
  }

  private wireChecks(): void {
    const { checks, dispatch, cluster, branch } = this;
    const units = this.memoryUnits();
    wire(checks, {
      inFlight: units.map(({ status, failure }) => ({ ...status, ...failure })),
      queued: cluster.map(({ registers }) => registers.underWay),
      decoded: dispatch.fault,
      trapping: dispatch.trapping,
      lane: cluster.map(({ lane }) => lane),
      access: units.map(({ trap, address, blocked, work }) => ({
        ...{ trap, blocked },
        ...{ argument: address, point: work.point },
      })),
      branch: { outcome: branch.outcome, target: branch.target, point: dispatch.branch.point },
    });
    wire(this.sequencer, { checks, fault: checks.fault, failure: checks.failure });
  }

  private wireControl(): void {
    const { status, control, sequencer } = this;
    const units = this.memoryUnits();
    const access = units.map((unit) => unit.control);
    wire(status, { access, entry: sequencer.entry, returning: sequencer.returning });
    wire(control, { access, status, time: this.time.count });
    units.forEach((unit, index) => wire(unit, { controlData: control.data[index] }));
    wire(sequencer, { status });
  }
}
