import type * as ast from "acorn";
import type { KnownFunction } from "./scopes.js";
import { applyOperator, isKnown, Unsupported, type CodeUnit, type Value } from "./values.js";

/** One call being specialised. Each block has its own copy of `locals`. */
export interface Frame {
  readonly unit: CodeUnit;
  readonly origin: KnownFunction;
  readonly self: Value;
  readonly locals: Map<string, Value>;
  /** Specialises a call whose result is needed. */
  readonly call: (call: Call) => Value;
}

export interface Call {
  readonly callee: unknown;
  readonly self: Value;
  readonly values: readonly Value[];
}

const GLOBALS = new Map<string, unknown>([
  ["Math", Math],
  ["undefined", undefined],
]);

function freeName(frame: Frame, { start, end }: ast.Node): Value | undefined {
  const name = frame.origin.source.slice(start, end);
  const get = frame.origin.scope.get(name);
  return get ? { known: get() } : GLOBALS.has(name) ? { known: GLOBALS.get(name) } : undefined;
}

function keyOf(frame: Frame, { computed, property }: ast.MemberExpression): Value {
  return !computed && property.type === "Identifier"
    ? { known: property.name }
    : evaluate(frame, property);
}

/** The call, if it is known now which function it runs; otherwise code for it. */
export function resolveCall(
  frame: Frame,
  { callee, arguments: written }: ast.CallExpression,
): Call | Value {
  const { unit } = frame;
  const values = written.map((argument) => evaluate(frame, argument));
  const isMethod = callee.type === "MemberExpression" && !freeName(frame, callee);
  const self = isMethod ? evaluate(frame, callee.object) : { known: undefined };
  const key = isMethod ? keyOf(frame, callee) : undefined;
  if (key && isKnown(self) && isKnown(key)) {
    return {
      callee: (self.known as Record<string, unknown> | undefined)?.[key.known as string],
      self,
      values,
    };
  }
  const target = key ? unit.member(self, key) : evaluate(frame, callee);
  if (isKnown(target)) return { callee: target.known, self, values };
  return { code: `${target.code}(${values.map((value) => unit.code(value)).join(", ")})` };
}

function operate({ unit }: Frame, operator: string, operands: readonly Value[]): Value {
  if (operands.every(isKnown))
    return {
      known: applyOperator(
        operator,
        operands.map(({ known }) => known),
      ),
    };
  const codes = operands.map((operand) => unit.code(operand));
  return {
    code: `(${codes.length === 1 ? `${operator} ${codes[0]}` : codes.join(` ${operator} `)})`,
  };
}

function target(frame: Frame, node: ast.AnyNode): string {
  const place = evaluate(frame, node);
  if (isKnown(place)) throw new Unsupported();
  return place.code;
}

export function evaluate(frame: Frame, node: ast.AnyNode): Value {
  const { unit } = frame;
  const code = (inner: ast.AnyNode): string => unit.code(evaluate(frame, inner));
  switch (node.type) {
    case "Literal":
      return { known: node.value };
    case "ThisExpression":
      return frame.self;
    case "Identifier": {
      const value = frame.locals.get(node.name) ?? freeName(frame, node);
      if (!value) throw new Unsupported();
      return value;
    }
    case "MemberExpression":
      return freeName(frame, node) ?? unit.member(evaluate(frame, node.object), keyOf(frame, node));
    case "UnaryExpression":
      return operate(frame, node.operator, [evaluate(frame, node.argument)]);
    case "BinaryExpression":
      return operate(frame, node.operator, [
        evaluate(frame, node.left),
        evaluate(frame, node.right),
      ]);
    case "LogicalExpression": {
      const left = evaluate(frame, node.left);
      if (!isKnown(left)) return { code: `(${left.code} ${node.operator} ${code(node.right)})` };
      const goesOn = applyOperator(node.operator, [left.known, node]) === node;
      return goesOn ? evaluate(frame, node.right) : left;
    }
    case "ConditionalExpression": {
      const test = evaluate(frame, node.test);
      if (isKnown(test)) return evaluate(frame, test.known ? node.consequent : node.alternate);
      return { code: `(${test.code} ? ${code(node.consequent)} : ${code(node.alternate)})` };
    }
    case "AssignmentExpression":
      return { code: `(${target(frame, node.left)} ${node.operator} ${code(node.right)})` };
    case "UpdateExpression": {
      const place = target(frame, node.argument);
      return { code: `(${node.prefix ? node.operator + place : place + node.operator})` };
    }
    case "SequenceExpression": {
      const values = node.expressions.map((inner) => evaluate(frame, inner));
      if (values.slice(0, -1).every(isKnown)) return values[values.length - 1];
      return { code: `(${values.map((value) => unit.code(value)).join(", ")})` };
    }
    case "CallExpression": {
      const call = resolveCall(frame, node);
      return "callee" in call ? frame.call(call) : call;
    }
    default:
      throw new Unsupported();
  }
}

/** Runs a loop's update now, on variables that are known. */
export function advance(frame: Frame, node: ast.AnyNode): void {
  if (node.type === "SequenceExpression")
    return node.expressions.forEach((inner) => advance(frame, inner));
  if (node.type !== "UpdateExpression" && node.type !== "AssignmentExpression")
    throw new Unsupported();
  const isStep = node.type === "UpdateExpression";
  const variable = isStep ? node.argument : node.left;
  const operands = [evaluate(frame, variable), isStep ? { known: 1 } : evaluate(frame, node.right)];
  if (variable.type !== "Identifier" || node.operator === "=" || !operands.every(isKnown))
    throw new Unsupported();
  frame.locals.set(variable.name, operate(frame, node.operator.slice(0, -1), operands));
}
