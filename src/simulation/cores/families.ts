/** The one place in which a run's observers depend on the family of its core. */
import type { Board } from "../../hardware/board.js";
import { Rvex } from "../../hardware/cores/rvex.js";
import { configurationProblem } from "../../isa/vex/configuration.js";
import type { Machine } from "../../machine/machine.js";
import type { CoreAccount, CoreView, Counters, Surroundings } from "./core-view.js";
import { rvexAccount } from "./rvex-account.js";
import { RvexView } from "./rvex.js";
import { vexAccount } from "./vex-account.js";
import { VexView } from "./vex.js";

export function viewOf(core: Board["core"], surroundings: Surroundings): CoreView {
  return core instanceof Rvex ? new RvexView(core, surroundings) : new VexView(core, surroundings);
}

export function accountOf({ core }: Machine, counters: Counters): CoreAccount {
  return core.family === "rvex" ? rvexAccount(core, counters) : vexAccount(core, counters);
}

/** Why the core cannot start in a configuration, if it cannot. */
export function startProblem({ core }: Machine, configuration: number): string | undefined {
  if (core.family === "rvex") return configurationProblem(configuration, core);
  return configuration === 0 ? undefined : "only a ρ-VEX has configurations";
}
