/** Routines as JavaScript. It is slower than WebAssembly, but needs no address space to spare. */
import type { BackEnd, Cell, Expression, Helper, Operator, Routine, Statement } from "./ir.js";

function cellText({ index, offset, bytes, signed }: Cell): string {
  const view = `${signed || bytes === 4 ? "i" : "u"}${8 * bytes}`;
  if (typeof index === "number") return `${view}[${(index + offset) / bytes}]`;
  return `${view}[${text(index)}+${offset}>>${bytes >> 1}]`;
}

function binaryText(left: string, operator: Operator, right: string): string {
  if (operator === "*") return `Math.imul(${left},${right})`;
  if (operator === "<u") return `(${left}>>>0<${right}>>>0?1:0)`;
  const compares = /^(?:[<>]|.*=)$/.test(operator);
  return compares ? `(${left}${operator}${right}?1:0)` : `(${left}${operator}${right}|0)`;
}

function text(expression: Expression): string {
  if (typeof expression === "number") return `(${expression | 0})`;
  switch (expression.kind) {
    case "local":
      return `v${expression.index}`;
    case "cell":
      return cellText(expression);
    case "binary":
      return binaryText(text(expression.left), expression.operator, text(expression.right));
    case "leadingZeros":
      return `Math.clz32(${text(expression.value)})`;
    case "select":
      return `(${text(expression.condition)}?${text(expression.yes)}:${text(expression.no)})`;
    case "helper":
      return `helper(${expression.operands.map(text).join()})`;
    case "routine":
      return `table[${text(expression.number)}]()`;
  }
}

function statementText(statement: Statement): string {
  switch (statement.kind) {
    case "assign":
      return `${text(statement.to)}=${text(statement.value)};`;
    case "if":
      return `if(${text(statement.condition)})${blockText(statement.yes)}else${blockText(statement.no)}`;
    case "forever":
      return `for(;;)${blockText(statement.body)}`;
    case "return":
      return `return ${text(statement.value)};`;
  }
}

const blockText = (body: readonly Statement[]): string => `{${body.map(statementText).join("\n")}}`;

function routineText({ locals, body }: Routine): string {
  const names = Array.from({ length: locals }, (_, index) => `let v${index}=0;`);
  return `()=>{${names.join("")}${blockText(body)}}`;
}

export function javaScriptBackEnd(heapBytes: number, helper: Helper): BackEnd {
  const heap = new ArrayBuffer(heapBytes);
  const table: (() => number)[] = [];
  const names = {
    ...{ helper, table, i32: new Int32Array(heap) },
    ...{ i16: new Int16Array(heap), u16: new Uint16Array(heap) },
    ...{ i8: new Int8Array(heap), u8: new Uint8Array(heap) },
  };
  return {
    heap,
    install(routines, first) {
      const source = `const {${Object.keys(names).join()}}=names;return [${routines.map(routineText).join()}]`;
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- it holds nothing but numbers
      const make = new Function("names", source) as (given: typeof names) => typeof table;
      make(names).forEach((routine, index) => (table[first + index] = routine));
      return table[first];
    },
  };
}
