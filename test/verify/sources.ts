import fc from "fast-check";
import { link, loadMachine, Simulation, type Machine } from "../../src/index.js";
import { registersOf } from "../../src/verify/lockstep/reference.js";

export const rvex = loadMachine("rvex");
export const rvexWith = (...set: string[]) => loadMachine("rvex", { set });

/** Bundles in brief: `|` ends one, `;` separates operations, and `r3`, `b0` and `lr` are registers. */
export const spelt = (brief: string) =>
  brief
    .replace(/\b([rb])(\d+)\b/g, "$$$10.$2")
    .replace(/\blr\b/g, "$l0.0")
    .replaceAll(";", "\n")
    .replaceAll("|", "\n;;\n");

export const END = "stop ||";

export const built = (brief: string, machine: Machine = rvex, options = {}) =>
  link([{ name: "p.s", text: spelt(brief) }], machine, options);

const register = fc.integer({ min: 3, max: 9 }).map((number) => `r${number}`);
const flag = fc.constantFrom("b0", "b1");
const operand = fc.oneof(register, register, fc.constantFrom("3", "-7", "0x12345"));
/** r20 and r21 point to the same words. */
const place = fc
  .tuple(fc.constantFrom(0, 4, 8), fc.constantFrom(20, 21))
  .map(([at, base]) => `${at}[r${base}]`);

const anyOperation = fc.oneof(
  fc
    .tuple(fc.constantFrom("add", "xor", "mpyl"), register, register, operand)
    .map(([name, d, x, y]) => `${name} ${d} = ${x}, ${y}`),
  fc.tuple(register, register).map(([d, x]) => `add ${d} = ${x}, 1`),
  fc.tuple(flag, register, operand).map(([d, x, y]) => `cmplt ${d} = ${x}, ${y}`),
  fc.tuple(register, flag, register, operand).map(([d, b, x, y]) => `slct ${d} = ${b}, ${x}, ${y}`),
  fc.tuple(register, place).map(([d, from]) => `ldw ${d} = ${from}`),
  fc.tuple(place, register).map(([to, s]) => `stw ${to} = ${s}`),
);

export interface RandomBundle {
  operations: string[];
  /** It may skip the next bundle. */
  branch: string | null;
}

const destination = (operation: string) => operation.split(" ")[1];

/** Bundles that write no register twice, and heed no other rule. */
export const anyBundles = (most: number) =>
  fc.array(
    fc.record({
      operations: fc.uniqueArray(anyOperation, {
        maxLength: most,
        selector: destination,
        size: "max",
      }),
      branch: fc.oneof({ arbitrary: fc.constant(null), weight: 3 }, { arbitrary: flag, weight: 1 }),
    }),
    { minLength: 2, maxLength: 8, size: "max" },
  );

/** With `gap` empty bundles behind each. */
export function programOf(bundles: readonly RandomBundle[], gap: number) {
  const setUp = [3, 4, 5, 6, 7, 8, 9].map((own) => `mov r${own} = ${own * own * 37} |`).join("");
  const targets = new Set(bundles.flatMap(({ branch }, index) => (branch ? index + 2 : [])));
  const body = [...bundles, null, null].map((bundle, index) => {
    const label = targets.has(index) ? `L${index}: ${"|".repeat(gap)}` : "";
    const branch = bundle?.branch ? [`br ${bundle.branch}, L${index + 2}`] : [];
    return `${label}${[...(bundle?.operations ?? []), ...branch].join(";")} |${"|".repeat(gap)}`;
  });
  return `${setUp} mov r20 = 0x8000 | mov r21 = 0x8000 |||| ${body.join("")} ${END}`;
}

export function finalState(machine: Machine, image, options = {}) {
  const simulation = new Simulation(machine, image, options);
  const stopped = simulation.run(5000);
  return [
    stopped,
    registersOf(simulation),
    [0x8000, 0x8004, 0x8008].map((at) => simulation.read(at)),
  ];
}
