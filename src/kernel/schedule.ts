import { ElaborationError, type Instance, type Netlist } from "./netlist.js";
import { signalsIn, type Signal, type SignalInfo } from "./signal.js";

/** A combinational step: the method `run` of a component. */
export interface Step {
  readonly instance: Instance;
  readonly run: string;
  readonly reads: readonly Signal[];
  readonly drives: readonly Signal[];
}

/** The flattened design: what to call in a cycle, and in which order. */
export interface Schedule {
  readonly steps: readonly Step[];
  readonly ticks: readonly Instance[];
}

/** Reorders a list. Any order must give the same results. */
export type Shuffle = <T>(items: readonly T[]) => T[];

export function inputsWithRole(instance: Instance, role: SignalInfo["role"]): Signal[] {
  return instance.ports
    .filter(({ declared: { info } }) => info.kind === "input" && info.role === role)
    .map(({ net }) => net);
}

/** The clock gates of a component and of all around it, outermost first. */
export function gatesOf(instance: Instance | undefined): Signal[] {
  if (!instance) return [];
  const own = [...inputsWithRole(instance, "gate"), ...inputsWithRole(instance, "modeGate")];
  return [...gatesOf(instance.parent), ...own];
}

function stepsOf(instance: Instance): Step[] {
  const { component, ports } = instance;
  if (component.logic) {
    return component.logic().map(({ reads, drives, run }) => ({
      instance,
      run,
      reads: signalsIn(reads),
      drives: signalsIn(drives),
    }));
  }
  if (!component.evaluate) return [];
  const drives = ports.filter(({ declared }) => declared.info.kind === "output");
  return [
    {
      instance,
      run: "evaluate",
      reads: inputsWithRole(instance, "combinational"),
      drives: drives.map(({ net }) => net),
    },
  ];
}

function findDrivers(steps: readonly Step[], netlist: Netlist): Map<Signal, Step> {
  const drivers = new Map<Signal, Step>();
  for (const step of steps) {
    if (
      !/^\w+$/.test(step.run) ||
      typeof Reflect.get(step.instance.component, step.run) !== "function"
    ) {
      throw new ElaborationError(`${step.instance.path} has no method ${step.run}`);
    }
    for (const signal of step.drives) {
      const port = netlist.ports.get(signal);
      const name = port?.path ?? "a signal of no component";
      if (port?.owner !== step.instance || signal.info.kind !== "output") {
        throw new ElaborationError(`${step.instance.path} drives ${name}, which is not its output`);
      }
      if (drivers.has(signal)) throw new ElaborationError(`two logic blocks drive ${name}`);
      drivers.set(signal, step);
    }
  }
  for (const [signal, { path }] of netlist.ports) {
    if (signal.info.kind === "output" && !drivers.has(signal)) {
      throw new ElaborationError(`no combinational step drives ${path}`);
    }
  }
  return drivers;
}

/** Sorts the combinational steps so that each comes after those that drive what it reads. */
export function scheduleNetlist(netlist: Netlist, shuffle?: Shuffle): Schedule {
  const instances = shuffle ? shuffle(netlist.instances) : netlist.instances;
  const unsorted = instances.flatMap(stepsOf);
  const drivers = findDrivers(unsorted, netlist);
  const sorted = new Set<Step>();
  const trail: { step: Step; waitsFor: Signal }[] = [];

  const visit = (step: Step): void => {
    const start = trail.findIndex((entry) => entry.step === step);
    if (start >= 0) {
      const loop = trail
        .slice(start)
        .map(({ waitsFor }) => netlist.ports.get(waitsFor)?.path ?? "");
      loop.reverse();
      throw new ElaborationError(
        `combinational loop: ${[...loop, loop[0]].join(" -> ")}; put a register in it`,
        loop,
      );
    }
    for (const signal of [...gatesOf(step.instance), ...step.reads]) {
      const driver = drivers.get(signal);
      if (!driver || sorted.has(driver)) continue;
      trail.push({ step, waitsFor: signal });
      visit(driver);
      trail.pop();
    }
    sorted.add(step);
  };
  for (const step of unsorted) if (!sorted.has(step)) visit(step);

  return { steps: [...sorted], ticks: instances.filter(isClocked) };
}

/** The registers of a component without a `tick` are set by that of its parent, and change with its own. */
export function followsParent(instance: Instance): boolean {
  const { component, parent } = instance;
  if (!parent || !("tick" in parent.component)) return false;
  const ownGates = gatesOf(instance).length > gatesOf(parent).length;
  return !("tick" in component || "clockEnabled" in component || ownGates);
}

function isClocked(instance: Instance): boolean {
  const { component, ports } = instance;
  if (followsParent(instance)) return false;
  return "tick" in component || ports.some(({ declared }) => declared.info.kind === "register");
}
