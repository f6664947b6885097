/** Orders the operations of a bundle so that, one after the other, they do what they did at once. */
import { commonRegister, nameOfRegister } from "../../isa/vex/effects.js";
import { InputError } from "../../support/errors.js";
import { plural } from "../../support/text.js";
import { mustLead, overlap, type GenericRules, type SourceBundle, type Task } from "./rules.js";

/** Tasks that each read what another overwrites, and so must issue together. Mostly just one. */
export type Knot = readonly Task[];

/** A longer one is no bundle with a few operations too many, but a missing `;;`. */
const MAX_TASKS = 64;

export function nameOfTask({ operation: { form, location } }: Task): string {
  return `the ${form.operation.mnemonic}${location.line ? ` of line ${location.line}` : ""}`;
}

export function refuse({ location }: SourceBundle, cause: string, remedy: string): never {
  throw new InputError(`the bundle cannot be made generic: ${cause}; ${remedy}`, location);
}

export function refuseMeaningless(bundle: SourceBundle): void {
  const { tasks } = bundle;
  if (tasks.length > MAX_TASKS)
    refuse(
      bundle,
      `it has ${tasks.length} operations`,
      `end a bundle with ;; after at most ${MAX_TASKS}`,
    );
  tasks.forEach((task, index) => {
    for (const earlier of tasks.slice(0, index)) {
      const both = (): string => `${nameOfTask(earlier)} and ${nameOfTask(task)} both`;
      const register = commonRegister(earlier.writes, task.writes);
      if (register !== undefined)
        refuse(
          bundle,
          `${both()} write ${nameOfRegister(register)}`,
          "remove one, or put ;; between them",
        );
      if (earlier.unit === "branch" && task.unit === "branch")
        refuse(bundle, `${both()} branch`, "put ;; between them");
    }
  });
}

/** Such a pair stays in one bundle, where the proof can see it. */
const isLoosened = (load: Task, store: Task): boolean => !!load.missedBy?.includes(store.position);

/** In an order in which they can run, and as near to that of the source as that allows. */
function tie(tasks: readonly Task[]): Knot[] {
  const leads = tasks.map((first) =>
    tasks.map((second) => first === second || mustLead(first, second) || isLoosened(first, second)),
  );
  for (const via of tasks.keys()) {
    for (const row of leads.filter((own) => own[via]))
      leads[via].forEach((reached, to) => (row[to] ||= reached));
  }
  const knots: Knot[] = [];
  for (let rest = [...tasks.keys()]; rest.length > 0;) {
    const isFree = (own: number): boolean =>
      rest.every((other) => !leads[other][own] || leads[own][other]);
    const next = rest.find(isFree) as number;
    knots.push(rest.filter((other) => leads[other][next]).map((index) => tasks[index]));
    rest = rest.filter((other) => !leads[other][next]);
  }
  return knots;
}

export function knotsOf(bundle: SourceBundle, rules: GenericRules): Knot[] {
  const knots = tie(bundle.tasks);
  for (const knot of knots) if (!rules.fits(knot)) refuseKnot(bundle, knot, rules);
  return knots;
}

/**
 * A loop often stores a register and loads its next value in one bundle. The store must then come
 * first, which is right unless the two overlap. Where nothing else helps, they are taken not to.
 */
export function loosened(
  bundle: SourceBundle,
  rules: GenericRules,
  onAssumed: (load: Task, store: Task) => void,
): SourceBundle {
  const { tasks } = bundle;
  if (tasks.filter(({ access }) => access).length < 2 || rules.fits(tasks)) return bundle;
  const tight = tie(tasks).filter((knot) => !rules.fits(knot));
  const loosen = (load: Task): Task => {
    const { access } = load;
    if (!access || access.store) return load;
    const stores = (tight.find((knot) => knot.includes(load)) ?? []).filter(
      (own) => own.access?.store && overlap(access, own.access) === "maybe",
    );
    for (const store of stores) onAssumed(load, store);
    return { ...load, missedBy: stores.map(({ position }) => position) };
  };
  return { ...bundle, tasks: tasks.map(loosen) };
}

function refuseKnot(bundle: SourceBundle, knot: Knot, rules: GenericRules): never {
  if (knot.length === 1) refuse(bundle, rules.shortage(knot) ?? "", "change the machine");
  const written = knot.flatMap(({ writes }) => writes);
  const circle = written.filter((register) => knot.some(({ reads }) => reads.includes(register)));
  const memory = knot.filter(({ access }) => access).length > 1 ? ["memory"] : [];
  const names = [...circle.map(nameOfRegister), ...memory].join(", ");
  refuse(
    bundle,
    `${knot.length} operations each need an old value that another overwrites (${names}), and do not fit the ${plural(rules.step, "lane")} that always issue together${knot.some(({ long }) => long) ? ", of which a long immediate takes one" : ""}`,
    "copy one of the values to a free register in an earlier bundle",
  );
}
