/** The one place in which a run's observers depend on the family of its core. */
import type { Board } from "../../hardware/board.js";
import { configurationProblem } from "../../isa/vex/configuration.js";
import type { Machine } from "../../machine/machine.js";
import type { CoreAccount, CoreView, Counters, Surroundings } from "./core-view.js";
import { rvexAccount } from "./rvex-account.js";
import { RvexView } from "./rvex.js";

export function viewOf(core: Board["core"], surroundings: Surroundings): CoreView {
  return new RvexView(core, surroundings);
}

export function accountOf({ core }: Machine, counters: Counters): CoreAccount {
  return rvexAccount(core, counters);
}

/** Why the core cannot start in a configuration, if it cannot. */
export function startProblem({ core }: Machine, configuration: number): string | undefined {
  return configurationProblem(configuration, core);
}
