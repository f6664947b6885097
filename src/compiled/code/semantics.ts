/** Reads an instruction's meaning from the source of its row, so both engines have the same one. */
import type { Expression as Syntax, Node } from "acorn";
import { knownFunction, type Scope } from "../../kernel/specialise/scopes.js";
import { binary, OPERATORS, select, type Expression, type Operator } from "./ir.js";

/** A function of up to four int32s. */
export type Semantics = (a: number, b: number, c: number, d: number) => number;

/** Operands are made only on demand, so that an operation reads no more than it uses. */
export type Operand = () => Expression;
export type Template = (operands: readonly Operand[]) => Expression;

interface Term {
  readonly build: Template;
  /** In JavaScript it can lie beyond int32, so only its low 32 bits are ours. */
  readonly wide: boolean;
}

class Unreadable extends Error {}

const ALIASES: Readonly<Record<string, Operator | undefined>> = { "&&": "&", "||": "|" };
const MODULAR: readonly string[] = ["+", "-", "*", "&", "|", "^", "<<", ">>", ">>>"];

const constant = (value: number): Term => ({ build: () => value | 0, wide: value !== (value | 0) });

function exact(term: Term): Template {
  if (term.wide) throw new Unreadable();
  return term.build;
}

function combine(left: Term, operator: Operator, right: Term): Term {
  const [first, second] = [left, right].map((own) =>
    MODULAR.includes(operator) ? own.build : exact(own),
  );
  return {
    build: (operands) => binary(first(operands), operator, second(operands)),
    wide: operator === "+" || operator === "-" || operator === ">>>",
  };
}

function isTruth(node: Syntax): boolean {
  if (node.type === "BinaryExpression") return !MODULAR.includes(node.operator);
  if (node.type === "LogicalExpression") return isTruth(node.left) && isTruth(node.right);
  return node.type === "UnaryExpression" && node.operator === "!";
}

class Reader {
  constructor(
    private readonly scope: Scope,
    private readonly parameters: ReadonlyMap<string, Term>,
  ) {}

  term(given: Node): Term {
    const node = given as Syntax;
    switch (node.type) {
      case "Literal":
        if (Number.isInteger(node.value)) return constant(node.value as number);
        break;
      case "Identifier": {
        const parameter = this.parameters.get(node.name);
        if (parameter) return parameter;
        break;
      }
      case "UnaryExpression": {
        const argument = this.term(node.argument);
        if (node.operator === "-") return combine(constant(0), "-", argument);
        if (node.operator === "~") return combine(argument, "^", constant(-1));
        if (node.operator === "!") return combine(argument, "===", constant(0));
        break;
      }
      case "LogicalExpression":
      case "BinaryExpression": {
        const operator = ALIASES[node.operator] ?? node.operator;
        const bitwise = node.type === "BinaryExpression" || isTruth(node);
        if (!bitwise || operator === "*" || !(operator in OPERATORS)) break;
        return combine(this.term(node.left), operator as Operator, this.term(node.right));
      }
      case "ConditionalExpression": {
        const test = exact(this.term(node.test));
        const [yes, no] = [this.term(node.consequent), this.term(node.alternate)];
        return {
          build: (operands) => select(test(operands), yes.build(operands), no.build(operands)),
          wide: yes.wide || no.wide,
        };
      }
      case "CallExpression":
        return called(
          this.#valueOf(node.callee),
          node.arguments.map((argument) => this.term(argument)),
        );
    }
    throw new Unreadable();
  }

  #valueOf(given: Node): unknown {
    const node = given as Syntax;
    return node.type === "Identifier" ? this.scope.get(node.name)?.() : undefined;
  }
}

function called(callee: unknown, terms: readonly Term[]): Term {
  if (callee === Math.imul) return combine(terms[0], "*", terms[1]);
  if (callee === Math.clz32) {
    const { build } = terms[0];
    return { build: (operands) => ({ kind: "leadingZeros", value: build(operands) }), wide: false };
  }
  const known = knownFunction(callee);
  if (!known) throw new Unreadable();
  const { params, body } = known.node;
  const names = params.map((own) => (own.type === "Identifier" ? own.name : ""));
  return new Reader(known.scope, new Map(names.map((name, at) => [name, terms[at]]))).term(body);
}

const OPERANDS = [0, 1, 2, 3].map((at): Term => ({ build: (given) => given[at](), wide: false }));
const templates = new Map<Semantics, Template | undefined>();

/** Undefined for a meaning that is more than int32 arithmetic, such as a float's. */
export function templateOf(semantics: Semantics): Template | undefined {
  if (!templates.has(semantics)) {
    try {
      templates.set(semantics, called(semantics, OPERANDS).build);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      templates.set(semantics, undefined);
    }
  }
  return templates.get(semantics);
}
