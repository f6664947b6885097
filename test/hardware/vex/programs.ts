/** Random programs: a loop of three turns around random instructions and forward branches. */
import fc from "fast-check";
import { anyShape, type Shape } from "./machines.js";
import {
  anyDraw,
  DATA_BYTES,
  flagWrite,
  forBranch,
  operationOf,
  registersOf,
  write,
} from "./operations.js";
import type { Instruction, Operation } from "./reference.js";

/** Longer than any latency of a random shape. */
const SETTLE = 9;

const anyBundle = fc.record({
  draws: fc.array(anyDraw, { maxLength: 6 }),
  idle: fc.constantFrom(0, 0, 0, 0, 1, 2),
  branch: fc.option(fc.record({ skip: fc.nat(3), flag: fc.nat(), onSet: fc.boolean() }), {
    freq: 2,
  }),
});
type Bundle = typeof anyBundle extends fc.Arbitrary<infer Value> ? Value : never;

const plain = (text: string, more?: Partial<Operation>): Operation => ({
  ...{ text, cluster: 0, reads: [], writes: [] },
  ...more,
});

function branchTo(target: number, flag: string, onSet: boolean): Operation {
  return plain(`c0 ${onSet ? "br" : "brf"} ${flag}, L${target}`, {
    reads: [forBranch(flag)],
    jump: ([value]) => (Boolean(value) === onSet ? target : undefined),
  });
}

function operationsOf(shape: Shape, { draws, branch }: Bundle, target: number): Operation[] {
  const written = new Set<string>();
  const operations = draws
    .map((draw) => operationOf(shape, draw))
    .filter(({ writes }) => writes.every(({ register: r }) => !written.has(r) && written.add(r)));
  if (!branch) return operations;
  const flags = [...shape.clusters.keys()].flatMap((cluster) => registersOf(shape, cluster).flags);
  return [branchTo(target, flags[branch.flag % flags.length], branch.onSet), ...operations];
}

/** Puts a wait before each bundle that needs a register too soon, on any path that leads to it. */
function schedule(shape: Shape, bundles: Bundle[], first: number, earlyReads: boolean) {
  const program: Instruction[] = [];
  const jumps: { from: number; to: number; bundle: Bundle; left: Map<string, number> }[] = [];
  const starts: number[] = [];
  let left = new Map<string, number>();
  const pass = (cycles: number) => (left = new Map([...left].map(([r, n]) => [r, n - cycles])));
  bundles.forEach((bundle, index) => {
    starts.push(first + program.length);
    for (const jump of jumps.filter(({ to }) => to === index)) {
      for (const [name, count] of jump.left) left.set(name, Math.max(count, left.get(name) ?? 0));
    }
    const operations = operationsOf(shape, bundle, 0);
    const writes = operations.flatMap((operation) => operation.writes);
    const reads = earlyReads ? [] : operations.flatMap((operation) => operation.reads);
    const needed = [...reads, ...writes.map(({ register }) => register)];
    const wait = Math.max(0, ...needed.map((name) => left.get(name) ?? 0));
    if (wait > 0) program.push({ operations: [], idle: wait - 1 });
    pass(wait);
    for (const { register, latency } of writes) left.set(register, latency);
    pass(1);
    if (bundle.branch) {
      const to = Math.min(bundles.length, index + 1 + bundle.branch.skip);
      jumps.push({ from: program.length, to, bundle, left });
    }
    program.push({ operations, idle: bundle.idle });
    pass(bundle.idle);
  });
  starts.push(first + program.length);
  for (const { from, to, bundle } of jumps) {
    program[from] = { ...program[from], operations: operationsOf(shape, bundle, starts[to]) };
  }
  return program;
}

function programOf(shape: Shape, bundles: Bundle[], earlyReads: boolean): Instruction[] {
  const { alu } = shape.clusters[0].latency;
  const slow = (...operations: Operation[]) => ({ operations, idle: SETTLE });
  const set = (register: string, value: number, text = String(value)) =>
    plain(`mov ${register} = ${text}`, { writes: write(register, alu), results: () => [value] });
  const prologue = [
    slow(set("$r0.1", 0, "handler"), set("$r0.2", 5)),
    slow(plain("stw CR_TH_ADDR[$r0.0] = $r0.1"), set("$r0.1", 3)),
    slow(plain("stw CR_CCR_ADDR[$r0.0] = $r0.2")),
  ];
  const count = plain("add $r0.1 = $r0.1, -1", {
    ...{ reads: ["$r0.1"], writes: write("$r0.1", alu) },
    results: ([turns]) => [turns - 1],
  });
  const test = plain("cmpgt $b0.0 = $r0.1, 1", {
    ...{ reads: ["$r0.1"], writes: flagWrite(shape, 0, "$b0.0") },
    results: ([turns]) => [Number(turns > 1)],
  });
  return [
    ...prologue,
    ...schedule(shape, bundles, prologue.length, earlyReads),
    ...[slow(), slow(count, test)],
    { operations: [branchTo(prologue.length, "$b0.0", true)], idle: 0 },
    { operations: [plain("stop")], idle: 0 },
  ];
}

/** It counts interrupts in a scratch register, and leaves all else as it was. */
const HANDLER = `handler:
  stw CR_SCRP1_ADDR[$r0.0] = $r0.2 | ldw $r0.2 = CR_SCRP2_ADDR[$r0.0] | xnop ${SETTLE} ;;
  add $r0.2 = $r0.2, 1 | xnop ${SETTLE} ;;
  stw CR_SCRP2_ADDR[$r0.0] = $r0.2 | ldw $r0.2 = CR_SCRP1_ADDR[$r0.0] | rfi ;;`;

function textOf(program: readonly Instruction[], data: Uint8Array): string {
  const lines = program.map(({ operations, idle }, index) => {
    const texts = [...operations.map(({ text }) => text), ...(idle ? [`xnop ${idle}`] : [])];
    return `L${index}: ${texts.join(" | ")} ;;`;
  });
  return [`.byte ${data.join()}`, "_start::", ...lines, HANDLER].join("\n");
}

/** With `earlyReads`, a program also reads registers whose new values are still under way. */
export const anyProgram = ({ earlyReads }: { earlyReads: boolean }, maxLength = 30) =>
  fc
    .tuple(
      anyShape,
      fc.array(anyBundle, { maxLength, size: "max" }),
      fc.noBias(fc.uint8Array({ minLength: DATA_BYTES, maxLength: DATA_BYTES })),
    )
    .map(([shape, bundles, data]) => {
      const program = programOf(shape, bundles, earlyReads);
      const text = textOf(program, data);
      return {
        shape,
        program,
        text,
        [fc.toStringMethod]: () => `${JSON.stringify(shape)}\n${text}`,
      };
    });
