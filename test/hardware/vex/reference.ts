/** Runs a program instruction by instruction, by the rules of docs/vex.md and with nothing of src/. */

export interface Write {
  readonly register: string;
  readonly latency: number;
  /** Which of the operation's results it gets. */
  readonly result: number;
}

export interface Operation {
  readonly text: string;
  readonly cluster: number;
  readonly reads: readonly string[];
  readonly writes: readonly Write[];
  readonly results?: (values: number[], memory: Buffer) => number[];
  readonly store?: (values: number[], memory: Buffer) => void;
  /** The number of the instruction that it jumps to, if it does. */
  readonly jump?: (values: number[]) => number | undefined;
}

export interface Instruction {
  readonly operations: readonly Operation[];
  idle: number;
}

export function interpret(program: readonly Instruction[], memory: Buffer) {
  const registers = new Map<string, number>();
  let underWay: { register: string; value: number; due: number }[] = [];
  const counts = { executionCycles: 0, operations: 0, jumps: 0 };
  const land = (now: number) => {
    for (const { register, value, due } of underWay) {
      if (due <= now && !/^\$r\d+\.0$/.test(register)) registers.set(register, value);
    }
    underWay = underWay.filter(({ due }) => due > now);
  };
  const valuesOf = ({ reads }: Operation) => reads.map((name) => registers.get(name) ?? 0);

  for (let at = 0; at < program.length;) {
    const { operations, idle } = program[at];
    const now = counts.executionCycles;
    let target: number | undefined;
    land(now);
    for (const operation of operations) {
      const results = operation.results?.(valuesOf(operation), memory) ?? [];
      for (const { register, latency, result } of operation.writes) {
        underWay.push({ register, value: results[result], due: now + latency });
      }
      target ??= operation.jump?.(valuesOf(operation));
    }
    for (const operation of operations.toSorted((a, b) => a.cluster - b.cluster)) {
      operation.store?.(valuesOf(operation), memory);
    }
    counts.operations += operations.length;
    counts.executionCycles += target === undefined ? 1 + idle : 1;
    if (target !== undefined) counts.jumps++;
    at = target ?? at + 1;
  }
  land(Infinity);
  return { registers, ...counts };
}
