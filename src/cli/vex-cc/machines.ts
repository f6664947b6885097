/** Which machine `vex-cc` builds for: the one that its flags name, or the one that assembly names. */
import { statSync } from "node:fs";
import { basename } from "node:path";
import type { Plugin } from "../../hardware/custom-operation.js";
import { identityOf, pathFrom, readText } from "../../host/files.js";
import { loadMachine, machineNames } from "../../host/machines.js";
import { MACHINE_MODEL } from "../../machine/import/formats.js";
import { MachineModel, printModel, unconstrainedModel } from "../../machine/import/mm-model.js";
import type { MachineFile } from "../../machine/layers.js";
import type { Machine } from "../../machine/machine.js";
import { printMachine } from "../../machine/print.js";
import { InputError } from "../../support/errors.js";
import { printable, type SourceText } from "../../support/text.js";
import type { Request } from "./request.js";

export interface Target {
  readonly machine: Machine;
  /** False for the default, which gives way to a machine that another file of the program names. */
  readonly chosen: boolean;
}

const HP_CLUSTERS = /^[ \t]*## Target: VEX (\d+) cluster/m;
const HP_MODEL = /^\.comment "(?:.* )?-fmm=([^\s"]+)/m;
const OWN_MACHINE = "## machine: ";

/** Lets assembly that is kept be built later without the flags. */
export const machineComments = ({ machine, chosen }: Target): string =>
  chosen ? printMachine(machine).replace(/^(?=.)/gm, OWN_MACHINE) : "";

/** A name or file of ours, or else a machine model, whatever its extension. */
function sourceOf(reference: string): string | MachineFile {
  const shipped = machineNames().includes(reference) && identityOf(reference) === undefined;
  if (shipped || reference.endsWith(".toml")) return reference;
  return { ...readText(reference), format: MACHINE_MODEL };
}

/** Stands in for a model that is missing. */
const unconstrained = (clusters: number): MachineFile => ({
  name: "unconstrained.mm",
  text: unconstrainedModel(clusters),
});

export const sameCore = (a: Machine, b: Machine): boolean =>
  JSON.stringify(a.core) === JSON.stringify(b.core);

export function isUnconstrained(machine: Machine): boolean {
  if (machine.core.family !== "vex") return false;
  const clusters = machine.core.clusters.length;
  return sameCore(machine, loadMachine(unconstrained(clusters), { clusters }));
}

export class Machines {
  /** What the flags ask for. */
  readonly requested: Target;
  readonly #saved = new Map<string, Machine>();

  constructor(
    private readonly request: Request,
    private readonly plugins: readonly Plugin[],
    private readonly warn: (text: string) => void,
  ) {
    const { machineFile, clusters } = request;
    this.requested = this.#load(machineFile && sourceOf(machineFile), clusters);
  }

  /** What `-fmmdump` prints, which `-fmm` reads back. */
  dump(): string {
    const { machineFile, clusters } = this.request;
    const source = machineFile === undefined ? { name: "", text: "" } : sourceOf(machineFile);
    if (typeof source === "string") return printMachine(this.requested.machine);
    return printModel(new MachineModel(source, clusters));
  }

  /** The machine that an object or assembly has kept. */
  saved({ name, text }: SourceText): Machine {
    const machine = this.#saved.get(text) ?? loadMachine({ name, text }, { plugins: this.plugins });
    this.#saved.set(text, machine);
    return machine;
  }

  /** Undefined where neither the flags nor the file say. */
  forAssembly({ name, text }: SourceText): Target | undefined {
    const { machineFile, clusters: width } = this.request;
    const own = text.split("\n").filter((line) => line.startsWith(OWN_MACHINE));
    if (own.length > 0 && !this.requested.chosen) {
      const saved = own.map((line) => line.slice(OWN_MACHINE.length)).join("\n");
      return { machine: this.saved({ name, text: saved }), chosen: true };
    }
    const written = HP_CLUSTERS.exec(text)?.[1];
    const clusters = width ?? (Number(written) > 1 ? Number(written) : undefined);
    const model = machineFile === undefined ? HP_MODEL.exec(text)?.[1] : undefined;
    if (model !== undefined) return this.#load(this.#modelOf(name, model, clusters), clusters);
    if (clusters !== width) return this.#load(machineFile && sourceOf(machineFile), clusters);
    return this.requested.chosen ? this.requested : undefined;
  }

  #modelOf(assembly: string, model: string, clusters = 1): string | MachineFile {
    // A path from another computer still gives the file's name.
    const name = basename(model);
    const found = [model, pathFrom(assembly, name), name].find(
      (path) => identityOf(path) !== undefined && statSync(path).isFile(),
    );
    const outcome = found
      ? `so its machine is ${printable(found)}`
      : "which is missing, so the program runs as on HP's simulator, without latencies or limits; -fmm= names the file";
    this.warn(`${assembly}: note: was compiled for ${printable(model)}, ${outcome}\n`);
    return found ? sourceOf(found) : unconstrained(clusters);
  }

  #load(source: string | MachineFile | undefined, clusters?: number): Target {
    const { plugins, warn: onWarnings } = this;
    const machine = loadMachine(source ?? "vex", { clusters, plugins, onWarnings });
    if (machine.core.family !== "vex") {
      throw new InputError(
        `${machine.name} is no machine of the family vex; use "vliwsim cc" for it`,
      );
    }
    return { machine, chosen: source !== undefined || clusters !== undefined };
  }
}
