/** The one place in which a run's observers depend on the family of its core. */
import type { Board } from "../../hardware/board.js";
import { Rvex } from "../../hardware/cores/rvex.js";
import { Vex } from "../../hardware/cores/vex.js";
import { configurationProblem } from "../../isa/vex/configuration.js";
import type { Machine } from "../../machine/machine.js";
import { InputError } from "../../support/errors.js";
import { hex } from "../../support/numbers.js";
import { c62xAccount } from "../c62x/account.js";
import { C62xView } from "../c62x/view.js";
import type { CoreAccount, CoreView, Counters, Surroundings } from "./core-view.js";
import { rvexAccount } from "./rvex-account.js";
import { RvexView } from "./rvex.js";
import { vexAccount } from "./vex-account.js";
import { VexView } from "./vex.js";

export function viewOf(core: Board["core"], surroundings: Surroundings): CoreView {
  if (core instanceof Rvex) return new RvexView(core, surroundings);
  return core instanceof Vex ? new VexView(core, surroundings) : new C62xView(core, surroundings);
}

export function accountOf({ core }: Machine, counters: Counters): CoreAccount {
  if (core.family === "c62x") return c62xAccount(counters);
  return core.family === "rvex" ? rvexAccount(core, counters) : vexAccount(core, counters);
}

/** Throws an `InputError` unless the core can take a configuration word. */
export function requireConfiguration({ name, core }: Machine, configuration: number): void {
  const problem =
    core.family === "rvex"
      ? configurationProblem(configuration, core)
      : configuration !== 0 && "only a ρ-VEX has configurations";
  if (!problem) return;
  throw new InputError(`${hex(configuration, 4)} is no configuration of ${name}: ${problem}`);
}
