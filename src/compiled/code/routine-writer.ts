import {
  binary,
  type Cell,
  type Expression,
  type Local,
  type Routine,
  type Statement,
} from "./ir.js";

/** Collects the statements of one routine. */
export class RoutineWriter {
  #body: Statement[] = [];
  #locals = 0;

  /** It keeps no statement, since the functions that the routine calls may keep it alive. */
  finish(): Routine {
    return { locals: this.#locals, body: this.#body.splice(0) };
  }

  variable(): Local {
    return { kind: "local", index: this.#locals++ };
  }

  /** Evaluates it here, for any number of later uses. */
  hold(value: Expression): Expression {
    if (typeof value === "number" || value.kind === "local") return value;
    const local = this.variable();
    this.assign(local, value);
    return local;
  }

  assign(to: Local | Cell, value: Expression): void {
    this.#body.push({ kind: "assign", to, value });
  }

  add(to: Cell, amount: Expression): void {
    if (amount !== 0) this.assign(to, binary(to, "+", amount));
  }

  when(condition: Expression, yes: () => void, no?: () => void): void {
    if (condition === 0) return no?.();
    if (typeof condition === "number") return void this.#body.push(...this.nested(yes));
    const [taken, otherwise] = [this.nested(yes), no ? this.nested(no) : []];
    this.#body.push({ kind: "if", condition, yes: taken, no: otherwise });
  }

  forever(body: () => void): void {
    const statements = this.nested(body);
    this.#body.push({ kind: "forever", body: statements });
  }

  return(value: Expression): void {
    this.#body.push({ kind: "return", value });
  }

  protected nested(write: () => void): Statement[] {
    const outer = this.#body;
    const inner = (this.#body = []);
    write();
    this.#body = outer;
    return inner;
  }
}
