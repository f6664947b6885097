import { directivesOf, GNU_DIRECTIVES, ignored, padding, values } from "./directives.js";
import type { Directive, Parsing } from "./directives.js";
import type { Statement } from "./statement.js";

/** HP's compiler marks every function so, and gives only some a `.type`. */
const entry: Directive = ({ tokens, symbols }) => {
  let hasArguments = true;
  for (let at = 0; tokens.peek(at).kind !== "end"; at++) {
    if (tokens.peek(at).text === "arg" && tokens.peek(at + 2).text === ")") hasArguments = false;
  }
  symbols.expectFunction({ hasArguments });
  tokens.skipRest();
};

const version: Directive<Parsing<Statement>> = ({ tokens, add }) => {
  add({ kind: "fromHp" });
  tokens.skipRest();
};

export const VEX_DIRECTIVES = directivesOf<Parsing<Statement>>([
  ...GNU_DIRECTIVES,
  [".generic", ({ add }) => add({ kind: "generic" })],
  [".data1", values("data1")],
  [".data2", values("data2")],
  [".data4 .real4", values("data4")],
  [".data8 .real8", values("data8")],
  [".align", padding("align")],
  [".entry", entry],
  [".sversion", version],
  [".proc .endp .call .return .setjmp .longjmp .trace .import .local .end .comment .rta", ignored],
]);
