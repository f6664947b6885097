/**
 * Partial evaluation: rewrites a component's step for one instance.
 *
 * Most of a step's time goes into finding its signals through fields, arrays and loops over lanes,
 * all of which elaboration has fixed. So each such path is followed once, here, loops with known
 * bounds are unrolled, and helpers are inlined; what is left reads and writes the signals directly.
 * Whatever is not understood stays an ordinary call, so the result does what the step does.
 */
import type * as ast from "acorn";
import { onlyReads } from "./effects.js";
import { advance, evaluate, resolveCall, type Call, type Frame } from "./expressions.js";
import { knownFunction, type KnownFunction } from "./scopes.js";
import { isKnown, Unsupported, type CodeUnit, type Value } from "./values.js";

const MAX_UNROLL = 32;
const MAX_DEPTH = 8;

/** Where the jumps of the statement at hand go. */
interface Exits {
  readonly return: (value: Value) => string;
  readonly break?: string;
  readonly continue?: string;
}

/** `ends`: control never comes out at the bottom. */
interface Emitted {
  readonly code: string;
  readonly ends: boolean;
}

const plain = (code: string): Emitted => ({ code, ends: false });
const nested = (frame: Frame): Frame => ({ ...frame, locals: new Map(frame.locals) });

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

export class Specialiser {
  #depth = 0;

  constructor(private readonly unit: CodeUnit) {}

  /** Statements that do what the call does. */
  statement(call: Call): string {
    const label = this.unit.fresh("l");
    const leave = (value: Value): string =>
      `${isKnown(value) ? "" : `${value.code};`} break ${label};`;
    const inlined = this.#enter(call, (frame, { node }) => {
      const body =
        this.#pass(frame, node, call.values) + this.#body(frame, node, { return: leave });
      return body.replaceAll(leave({ known: undefined }), "").trim() && `${label}: {\n${body}}\n`;
    });
    return inlined ?? `${this.#asItIs(call)};\n`;
  }

  /** The call's result, through a function of its own unless it is known now. */
  value(call: Call): Value {
    const { unit } = this;
    const { self, values } = call;
    if (isKnown(self) && self.known === Math && values.every(isKnown)) {
      return {
        known: Reflect.apply(
          call.callee as () => unknown,
          Math,
          values.map(({ known }) => known),
        ),
      };
    }
    const specialised = this.#enter(call, (frame, { node }): Value => {
      // An expression can stand in the call's place if an argument may be read late, or twice.
      const canWait = (one: Value): boolean =>
        isKnown(one) || (/^\w+(\.value)?$/.test(one.code) && onlyReads(frame.origin));
      if (node.body.type !== "BlockStatement" && values.every(canWait)) {
        node.params.forEach((name, at) => {
          if (name.type !== "Identifier") throw new Unsupported();
          frame.locals.set(name.name, values.at(at) ?? { known: undefined });
        });
        return evaluate(frame, node.body);
      }
      // One copy serves all callers of a function that gains nothing from what is known.
      const knowsObject = [self, ...values].some(
        (one) => isKnown(one) && typeof one.known === "object",
      );
      if (!knowsObject && !values.every(isKnown)) throw new Unsupported();
      const passed = values.map((value) => (isKnown(value) ? value : { code: unit.fresh("v") }));
      const results: Value[] = [];
      const give = (result: Value): string => (
        results.push(result),
        `return ${unit.code(result)};`
      );
      const body = this.#pass(frame, node, passed) + this.#body(frame, node, { return: give });
      const unknown = (list: readonly Value[]): string[] =>
        list.flatMap((one) => (isKnown(one) ? [] : one.code));
      const isOneResult =
        results.length === 1 &&
        body.replace(/[{}\s]/g, "") === give(results[0]).replace(/[{}\s]/g, "");
      if (isOneResult && values.every(isKnown)) return results[0];
      return { code: `${unit.define(unknown(passed), body)}(${unknown(values).join(", ")})` };
    });
    return specialised ?? { code: this.#asItIs(call) };
  }

  #asItIs({ callee, self, values }: Call): string {
    const codes = [self, ...values].map((value) => this.unit.code(value));
    const name = this.unit.code({ known: callee });
    return codes[0] === "undefined"
      ? `${name}(${codes.slice(1).join(", ")})`
      : `${name}.call(${codes.join(", ")})`;
  }

  #enter<T>(
    { callee, self }: Call,
    emit: (frame: Frame, origin: KnownFunction) => T,
  ): T | undefined {
    const origin = this.#depth < MAX_DEPTH && knownFunction(callee);
    if (!origin) return undefined;
    this.#depth++;
    const frame = {
      unit: this.unit,
      origin,
      self,
      locals: new Map<string, Value>(),
      call: (inner: Call) => this.value(inner),
    };
    const result = attempt(() => emit(frame, origin));
    this.#depth--;
    return result;
  }

  #body(frame: Frame, { body }: ast.Function, exits: Exits): string {
    return body.type === "BlockStatement"
      ? this.#emit(frame, body, exits).code
      : exits.return(evaluate(frame, body));
  }

  /** Binds the parameters. An argument without one is still evaluated. */
  #pass(frame: Frame, { params }: ast.Function, values: readonly Value[]): string {
    const bound = params.map((name, at) => this.#bind(frame, name, values.at(at)));
    const spare = values.slice(params.length).map((one) => (isKnown(one) ? "" : `${one.code};\n`));
    return [...bound, ...spare].join("");
  }

  /** Gives the names of a pattern their values. A `variable` is never treated as known. */
  #bind(frame: Frame, pattern: ast.Pattern, given: Value | undefined, variable = false): string {
    const { unit } = this;
    const value = given ?? { known: undefined };
    if (pattern.type === "AssignmentPattern") {
      if (isKnown(value)) {
        const chosen = value.known === undefined ? evaluate(frame, pattern.right) : value;
        return this.#bind(frame, pattern.left, chosen, variable);
      }
      const name = unit.fresh("v");
      const code = `(${name} === undefined ? ${unit.code(evaluate(frame, pattern.right))} : ${name})`;
      return `let ${name} = ${value.code};\n${this.#bind(frame, pattern.left, { code }, variable)}`;
    }
    const held = isKnown(value) && !variable ? value : { code: unit.fresh("v") };
    const declaration = isKnown(held) ? "" : `let ${held.code} = ${unit.code(value)};\n`;
    if (pattern.type === "Identifier") {
      frame.locals.set(pattern.name, held);
      return declaration;
    }
    if (pattern.type !== "ObjectPattern") throw new Unsupported();
    const parts = pattern.properties.map((property) => {
      const isSimple =
        property.type === "Property" && !property.computed && property.value.type === "Identifier";
      if (!isSimple || property.key.type !== "Identifier") throw new Unsupported();
      return this.#bind(
        frame,
        property.value,
        unit.member(held, { known: property.key.name }),
        variable,
      );
    });
    return declaration + parts.join("");
  }

  #declare(frame: Frame, { declarations }: ast.VariableDeclaration, variable: boolean): string {
    const bind = ({ id, init }: ast.VariableDeclarator): string =>
      this.#bind(frame, id, init ? evaluate(frame, init) : undefined, variable);
    return declarations.map(bind).join("");
  }

  #emit(frame: Frame, node: ast.Statement, exits: Exits): Emitted {
    switch (node.type) {
      case "BlockStatement": {
        const inner = nested(frame);
        let code = "";
        for (const statement of node.body) {
          const emitted = this.#emit(inner, statement, exits);
          code += emitted.code;
          if (emitted.ends) return { code, ends: true };
        }
        return plain(code);
      }
      case "VariableDeclaration":
        return plain(this.#declare(frame, node, node.kind !== "const"));
      case "ExpressionStatement":
        return plain(this.#effect(frame, node.expression));
      case "IfStatement":
        return this.#choice(frame, node, exits);
      case "ForStatement":
        return plain(
          attempt(() => this.#unrolled(nested(frame), node, exits)) ??
            this.#loop(nested(frame), node, exits),
        );
      case "ReturnStatement":
        return {
          code: exits.return(node.argument ? evaluate(frame, node.argument) : { known: undefined }),
          ends: true,
        };
      case "BreakStatement":
      case "ContinueStatement": {
        const jump = node.type === "BreakStatement" ? exits.break : exits.continue;
        if (!jump || node.label) throw new Unsupported();
        return { code: jump, ends: true };
      }
      default:
        throw new Unsupported();
    }
  }

  #effect(frame: Frame, node: ast.Expression): string {
    const result =
      node.type === "CallExpression" ? resolveCall(frame, node) : evaluate(frame, node);
    if ("callee" in result) return this.statement(result);
    return isKnown(result) ? "" : `${result.code};\n`;
  }

  #choice(frame: Frame, node: ast.IfStatement, exits: Exits): Emitted {
    const test = evaluate(frame, node.test);
    const branch = (taken: unknown): Emitted => {
      const statement = taken ? node.consequent : node.alternate;
      return statement ? this.#emit(frame, statement, exits) : plain("");
    };
    if (isKnown(test)) return branch(test.known);
    const [yes, no] = [branch(true), branch(false)];
    return {
      code: `if (${test.code}) {\n${yes.code}}${no.code && ` else {\n${no.code}}`}\n`,
      ends: yes.ends && no.ends,
    };
  }

  #unrolled(frame: Frame, { init, test, update, body }: ast.ForStatement, exits: Exits): string {
    if (init?.type !== "VariableDeclaration" || !test || !update) throw new Unsupported();
    const whole = this.unit.fresh("l");
    let code = this.#declare(frame, init, false);
    for (let turns = 0; ; turns++) {
      const goesOn = evaluate(frame, test);
      if (!isKnown(goesOn) || turns > MAX_UNROLL) throw new Unsupported();
      if (!goesOn.known) return code && `${whole}: {\n${code}}\n`;
      const turn = this.unit.fresh("l");
      const emitted = this.#emit(frame, body, {
        ...exits,
        break: `break ${whole};`,
        continue: `break ${turn};`,
      });
      if (emitted.code !== "" && emitted.code !== `break ${turn};`)
        code += `${turn}: {\n${emitted.code}}\n`;
      advance(frame, update);
    }
  }

  #loop(frame: Frame, { init, test, update, body }: ast.ForStatement, exits: Exits): string {
    if (init && init.type !== "VariableDeclaration") throw new Unsupported();
    const start = init ? this.#declare(frame, init, true) : "";
    const [condition, step] = [test, update].map((part) =>
      part ? this.unit.code(evaluate(frame, part)) : "",
    );
    const label = this.unit.fresh("l");
    const { code } = this.#emit(frame, body, {
      ...exits,
      break: `break ${label};`,
      continue: `continue ${label};`,
    });
    return `${start}${label}: for (; ${condition}; ${step}) {\n${code}}\n`;
  }
}
