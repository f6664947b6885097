/** Routines as WebAssembly. Each batch is a module, and all share the heap. */
import type { BackEnd, Cell, Expression, Helper, Operator, Routine, Statement } from "./ir.js";

/** TypeScript declares these only together with the DOM. */
declare const WebAssembly: {
  Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
  Table: new (limits: { initial: number; element: "anyfunc" }) => {
    length: number;
    grow(by: number): void;
    set(index: number, routine: () => number): void;
  };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<number, () => number> };
};

const PAGE_BYTES = 65_536;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 } as const;
const Kind = { function: 0, table: 1, memory: 2 } as const;
const Type = { i32: 0x7f, functionReference: 0x70, function: 0x60, nothing: 0x40 } as const;
const Signature = { routine: 0, helper: 1 } as const;

// prettier-ignore
const Op = {
  unreachable: 0x00, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, branch: 0x0c, return: 0x0f,
  call: 0x10, callIndirect: 0x11, select: 0x1b, get: 0x20, set: 0x21,
  load: 0x28, load8Signed: 0x2c, load8: 0x2d, load16Signed: 0x2e, load16: 0x2f,
  store: 0x36, store8: 0x3a, store16: 0x3b, constant: 0x41, leadingZeros: 0x67,
} as const;

// prettier-ignore
const OPCODES: Readonly<Record<Operator, number>> = {
  "===": 0x46, "!==": 0x47, "<": 0x48, "<u": 0x49, ">": 0x4a, "<=": 0x4c, ">=": 0x4e,
  "+": 0x6a, "-": 0x6b, "*": 0x6c, "&": 0x71, "|": 0x72, "^": 0x73, "<<": 0x74, ">>": 0x75, ">>>": 0x76,
};

function loadOf({ bytes, signed }: Cell): number {
  if (bytes === 4) return Op.load;
  if (bytes === 2) return signed ? Op.load16Signed : Op.load16;
  return signed ? Op.load8Signed : Op.load8;
}

const storeOf = ({ bytes }: Cell): number =>
  bytes === 4 ? Op.store : bytes === 2 ? Op.store16 : Op.store8;

class ModuleWriter {
  readonly bytes: number[] = [...HEADER];

  /** A number that is not negative reads the same as signed and as unsigned. */
  number(value: number): void {
    let rest = value;
    for (; rest < -64 || rest >= 64; rest >>= 7) this.bytes.push((rest & 0x7f) | 0x80);
    this.bytes.push(rest & 0x7f);
  }

  name(text: string): void {
    this.bytes.push(text.length, ...Array.from(text, (letter) => letter.charCodeAt(0)));
  }

  /** Puts the length in front of what `write` adds, in four bytes whatever it is. */
  sized(write: () => void): void {
    const start = this.bytes.push(0, 0, 0, 0);
    write();
    const length = this.bytes.length - start;
    for (let at = 0; at < 4; at++)
      this.bytes[start - 4 + at] = ((length >> (7 * at)) & 0x7f) | (at < 3 ? 0x80 : 0);
  }

  section(id: number, entries: number, write: (entry: number) => void): void {
    this.bytes.push(id);
    this.sized(() => {
      this.number(entries);
      for (let entry = 0; entry < entries; entry++) write(entry);
    });
  }

  routine({ locals, body }: Routine): void {
    this.bytes.push(1);
    this.number(locals);
    this.bytes.push(Type.i32);
    this.#statements(body);
    this.bytes.push(Op.unreachable, Op.end);
  }

  #statements(statements: readonly Statement[]): void {
    for (const statement of statements) this.#statement(statement);
  }

  #statement(statement: Statement): void {
    const { bytes } = this;
    if (statement.kind === "assign") {
      const { to, value } = statement;
      if (to.kind === "cell") this.#expression(to.index);
      this.#expression(value);
      if (to.kind === "cell") bytes.push(storeOf(to), 0);
      else bytes.push(Op.set);
      this.number(to.kind === "cell" ? to.offset : to.index);
    } else if (statement.kind === "if") {
      this.#expression(statement.condition);
      bytes.push(Op.if, Type.nothing);
      this.#statements(statement.yes);
      if (statement.no.length > 0) bytes.push(Op.else);
      this.#statements(statement.no);
      bytes.push(Op.end);
    } else if (statement.kind === "forever") {
      bytes.push(Op.loop, Type.nothing);
      this.#statements(statement.body);
      bytes.push(Op.branch, 0, Op.end);
    } else {
      this.#expression(statement.value);
      bytes.push(Op.return);
    }
  }

  #expression(expression: Expression): void {
    const { bytes } = this;
    if (typeof expression === "number") {
      bytes.push(Op.constant);
      return this.number(expression | 0);
    }
    switch (expression.kind) {
      case "local":
        bytes.push(Op.get);
        return this.number(expression.index);
      case "cell":
        this.#expression(expression.index);
        bytes.push(loadOf(expression), 0);
        return this.number(expression.offset);
      case "binary":
        this.#expression(expression.left);
        this.#expression(expression.right);
        return void bytes.push(OPCODES[expression.operator]);
      case "leadingZeros":
        this.#expression(expression.value);
        return void bytes.push(Op.leadingZeros);
      case "select":
        this.#expression(expression.yes);
        this.#expression(expression.no);
        this.#expression(expression.condition);
        return void bytes.push(Op.select);
      case "helper":
        for (const operand of expression.operands) this.#expression(operand);
        return void bytes.push(Op.call, 0);
      case "routine":
        this.#expression(expression.number);
        return void bytes.push(Op.callIndirect, Signature.routine, 0);
    }
  }
}

const { i32 } = Type;
const SIGNATURES = [
  [Type.function, 0, 1, i32],
  [Type.function, 5, i32, i32, i32, i32, i32, 1, i32],
];
const IMPORTS: readonly (readonly [name: string, ...description: number[]])[] = [
  ["helper", Kind.function, Signature.helper],
  ["memory", Kind.memory, 0, 0],
  ["table", Kind.table, Type.functionReference, 0, 0],
];

/** Function 0 is the helper, so the routines start at 1. */
function moduleOf(routines: readonly Routine[], hasTable: boolean): Uint8Array {
  const writer = new ModuleWriter();
  const { bytes } = writer;
  writer.section(Section.types, SIGNATURES.length, (entry) => bytes.push(...SIGNATURES[entry]));
  writer.section(Section.imports, IMPORTS.length - (hasTable ? 0 : 1), (entry) => {
    const [name, ...description] = IMPORTS[entry];
    writer.name("engine");
    writer.name(name);
    bytes.push(...description);
  });
  writer.section(Section.functions, routines.length, () => bytes.push(Signature.routine));
  writer.section(Section.exports, routines.length, (entry) => {
    writer.name(String(entry));
    bytes.push(Kind.function);
    writer.number(entry + 1);
  });
  writer.section(Section.code, routines.length, (entry) =>
    writer.sized(() => writer.routine(routines[entry])),
  );
  return new Uint8Array(bytes);
}

/** Throws where there is no WebAssembly, or no address space for the guard pages of its memory. */
export function webAssemblyBackEnd(heapBytes: number, helper: Helper): BackEnd {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(heapBytes / PAGE_BYTES) });
  const table = new WebAssembly.Table({ initial: 256, element: "anyfunc" });
  const imports = { engine: { helper, table, memory } };
  return {
    heap: memory.buffer,
    install(routines, first) {
      while (table.length < first + routines.length) table.grow(table.length);
      // A module with the table keeps a copy of it, and lives as long.
      const module = new WebAssembly.Module(moduleOf(routines, first === 0));
      const { exports } = new WebAssembly.Instance(module, imports);
      routines.forEach((_, index) => table.set(first + index, exports[index]));
      return exports[0];
    },
  };
}
