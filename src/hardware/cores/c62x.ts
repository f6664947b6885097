import { Csr } from "../../isa/c62x/control.js";
import { Component, connect, wire } from "../../kernel/index.js";
import type { C62xCore } from "../../machine/c62x-core.js";
import { repeat, type Endian } from "../../support/numbers.js";
import { Branches } from "../c62x/branches.js";
import { ControlRegisters } from "../c62x/control-registers.js";
import { Dispatch } from "../c62x/dispatch.js";
import { Fetch } from "../c62x/fetch.js";
import { LoadStorePath } from "../c62x/load-store-path.js";
import { RegisterFile } from "../c62x/register-file.js";
import { ResultPhases } from "../c62x/result-phases.js";
import { Sequencer } from "../c62x/sequencer.js";
import { DUnit, SUnit, Unit } from "../c62x/units.js";
import { flipOf, type MasterPort } from "../port.js";

/** The phase in which a load's data is there. */
const MEMORY_PHASE = 3;

/** All that belongs to one register file. */
export interface Side {
  readonly file: RegisterFile;
  readonly units: readonly [l: Unit, s: SUnit, m: Unit, d: DUnit];
  readonly path: LoadStorePath;
  readonly products: ResultPhases;
  readonly loads: ResultPhases;
}

const csrAtReset = ({ revision, programCache }: C62xCore, endian: Endian): number =>
  (revision << Csr.revisionShift) |
  (endian === "little" ? Csr.littleEndian : 0) |
  (programCache ? Csr.cacheEnabled : 0);

/** A TMS320C62x. Its parts have TI's names. */
export class C62x extends Component {
  readonly sequencer: Sequencer;
  readonly fetch: Fetch;
  readonly dispatch: Dispatch;
  readonly branches = new Branches(this.design.branchLatency);
  readonly A = new RegisterFile(0, this.design.crossPaths);
  readonly B = new RegisterFile(1, this.design.crossPaths);
  readonly L1 = new Unit(this.design.crossPaths);
  readonly S1 = new SUnit(this.design.crossPaths);
  readonly M1 = new Unit(this.design.crossPaths);
  readonly D1 = new DUnit(0);
  readonly L2 = new Unit(this.design.crossPaths);
  readonly S2 = new SUnit(this.design.crossPaths);
  readonly M2 = new Unit(this.design.crossPaths);
  readonly D2 = new DUnit(0);
  readonly T1 = new LoadStorePath(0, flipOf(this.endian));
  readonly T2 = new LoadStorePath(1, flipOf(this.endian));
  readonly products = repeat(2, () => new ResultPhases(1, this.design.multiplyLatency));
  readonly loads = repeat(2, () => new ResultPhases(MEMORY_PHASE, this.design.loadLatency));
  readonly control = new ControlRegisters(csrAtReset(this.design, this.endian));

  constructor(
    readonly design: C62xCore,
    entry: number,
    readonly endian: Endian,
  ) {
    super();
    const underWay = [...this.products, ...this.loads].flatMap(({ phases }) => phases.all);
    this.sequencer = new Sequencer(design.branchLatency, underWay.length);
    this.fetch = new Fetch(design.branchLatency, entry);
    this.dispatch = new Dispatch(this.fetch.length, design.crossPaths);
    wire(this.sequencer, { underWay: underWay.map(({ destination }) => destination) });
    const [a, b] = this.sides();
    this.wireSide(a, b);
    this.wireSide(b, a);
    this.wireFrontEnd();
    this.wireControl();
  }

  instructionPorts(): readonly MasterPort[] {
    return [this.fetch.port];
  }

  dataPorts(): readonly MasterPort[] {
    return [this.T1.port, this.T2.port];
  }

  sides(): readonly Side[] {
    const { products, loads } = this;
    // prettier-ignore
    return [
      { file: this.A, units: [this.L1, this.S1, this.M1, this.D1], path: this.T1, products: products[0], loads: loads[0] },
      { file: this.B, units: [this.L2, this.S2, this.M2, this.D2], path: this.T2, products: products[1], loads: loads[1] },
    ];
  }

  /** By their numbers. */
  units(): readonly Unit[] {
    return this.sides().flatMap(({ units }) => units);
  }

  private wireSide({ file, units, path, products, loads }: Side, other: Side): void {
    const { advance, flow, issue, interrupting, e1 } = this.sequencer;
    const [l, s, m, d] = units;
    const addressUnits = [this.D1, this.D2];
    const nonZero = [this.A.nonZero, this.B.nonZero];
    units.forEach((unit, index) => {
      const operands = file.operands[index];
      wire(unit, { flow, issue, interrupting, packet: e1.address, nonZero, operands });
    });
    for (const unit of [l, s, m]) wire(unit, { crossPath: other.file.crossPath });
    wire(s, { control: this.control.value });
    wire(d, { amr: this.control.amr });
    wire(path, {
      ...{ advance, stored: file.stored, packet: e1.address },
      unit: addressUnits.map(({ access, e1: { data } }) => ({ ...access, data })),
    });
    wire(products, { advance, made: m.result });
    wire(loads, { advance, made: path.loaded });
    wire(file, {
      advance,
      wanted: units.map((unit) => unit.e1),
      crossed: other.units.slice(0, -1).map((unit) => unit.e1.crossed),
      data: addressUnits.map((unit) => unit.e1.data),
    });
    [loads.landing(), products.landing(), l.result, s.result, d.result].forEach((result, port) => {
      connect(file.write[port].destination, result.destination);
      connect(file.write[port].value, result.value);
    });
    connect([file.write[2].high, file.write[3].high], [l.high, s.high]);
  }

  private wireFrontEnd(): void {
    const { sequencer, fetch, dispatch, branches } = this;
    const { flow, interrupting, e1 } = sequencer;
    const { targets, branching, target } = branches;
    const { consumed } = dispatch;
    const { vector } = this.control;
    wire(fetch, { flow, interrupting, vector, consumed, targets, branching, target });
    wire(dispatch, { flow, interrupting, targets, fetched: fetch.fetched() });
    this.units().forEach((unit, number) => connect(unit.dispatched, dispatch.unit[number]));
    const branch = [this.S1.branch, this.S2.branch];
    wire(branches, { flow, interrupting, packet: e1.address, branch });
    wire(sequencer, {
      ...{ dispatched: dispatch, branches, fetchBusy: fetch.port.reply.busy },
      path: [this.T1, this.T2].map(({ e2, e3, port: { reply } }) => ({
        ...{ sending: e2.command, awaited: e3.command },
        ...{ busy: reply.busy, fault: reply.fault },
      })),
    });
  }

  private wireControl(): void {
    const { control, sequencer, S2 } = this;
    const { advance, interrupting, e1 } = sequencer;
    wire(control, {
      ...{ advance, interrupting, packet: e1.address },
      ...{ source: S2.e1.x, write: S2.result, returning: S2.returning },
      clamps: this.sides().flatMap(({ units: [l, s], products }) =>
        [l.result, s.result, products.landing()].map(({ clamps }) => clamps),
      ),
    });
    wire(sequencer, { interrupt: control.interrupt });
  }
}
