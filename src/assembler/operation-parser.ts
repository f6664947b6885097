import { constantOf, evaluate, type Expression } from "../binary/expression.js";
import type { NumberField } from "../binary/relocation.js";
import {
  canBeLong,
  CLUSTERED_FORMS,
  COPY,
  CUSTOM,
  highBitsOf,
  HINT_BITS,
  isConditional,
  type CacheHint,
  type ClusterOperation,
} from "../isa/vex/clustered.js";
import { registerName } from "../isa/vex/clustered-print.js";
import { FIELDS, IMMEDIATE_BIT, insert, type Field, type FieldName } from "../isa/vex/encoding.js";
import type { VexIsaCore } from "../machine/machine.js";
import type { VexCore } from "../machine/vex-core.js";
import { clusterProblem, unitProblem } from "../machine/vex-operations.js";
import { InputError, type Location } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { quote } from "../support/text.js";
import { parseCustom } from "./custom-parser.js";
import type { Namer } from "./expression-parser.js";
import type { Tokens } from "./lexer.js";
import { parseOperands, type Operand } from "./operand-parser.js";
import { COPY_SPELLINGS, spellingsOf, type Spelling } from "./spellings.js";

/** An operation as it was written, before it has a place in its bundle. */
export interface ParsedOperation extends ClusterOperation {
  readonly number: { readonly field: NumberField; readonly expression: Expression } | undefined;
  /** For a `limmh`, the lane that it extends, counted from the start of the bundle. */
  readonly extends: number | undefined;
  /** For each source of a custom operation that is a number. */
  readonly expressions?: readonly (Expression | undefined)[];
  readonly location: Location;
}

/** What stands before the operands: `c1 ldw.d`, or `c1=c0 mov`. */
interface Head {
  readonly cluster: number | undefined;
  readonly from: number | undefined;
  readonly mnemonic: string;
  readonly dismissible: boolean;
  readonly hint: CacheHint;
  readonly long: boolean;
}

const EXAMPLES: Partial<Record<FieldName, string>> = { sp: "$r0.1", target: "LABEL" };
const KIND_EXAMPLES = { general: "$r0.N", branch: "$b0.N", link: "$l0.0", number: "NUMBER" };

function wrongOperands(mnemonic: string, spellings: readonly Spelling[]): InputError {
  if (spellings === COPY_SPELLINGS) {
    return new InputError(
      'only a general register can be copied between clusters; write "c1=c0 mov $r1.N = $r0.N"',
    );
  }
  const example = (name: string): string =>
    EXAMPLES[name as FieldName] ?? KIND_EXAMPLES[FIELDS[name as FieldName].kind];
  const forms = spellings.map(({ syntax }) =>
    `${mnemonic} ${syntax.replace(/\w+/g, example)}`.trim(),
  );
  return new InputError(`wrong operands for ${mnemonic}; write "${forms.join('" or "')}"`);
}

function parseCluster(tokens: Tokens, core: VexIsaCore): number | undefined {
  if (!/^c\d+$/.test(tokens.peek().text)) return undefined;
  const { text } = tokens.take();
  const cluster = Number(text.slice(1));
  if (core.family === "rvex" && cluster !== 0) {
    throw new InputError(`there is no cluster ${text}; the ρ-VEX has only c0`);
  }
  const problem = core.family === "vex" && clusterProblem(core, cluster);
  if (problem) throw new InputError(problem);
  return cluster;
}

function parseHead(tokens: Tokens, core: VexIsaCore): Head {
  const cluster = parseCluster(tokens, core);
  const copies = cluster !== undefined && core.family === "vex" && tokens.accept("=");
  const from = copies ? parseCluster(tokens, core) : undefined;
  if (copies && from === undefined)
    throw tokens.unexpected("the cluster to copy from, as in c1=c0");
  if (tokens.peek().kind !== "name") {
    throw tokens.unexpected("an operation, a label or a directive");
  }
  const written = tokens.take().text;
  const spellings = spellingsOf(core);
  if (spellings.has(written)) {
    return { cluster, from, mnemonic: written, dismissible: false, hint: "none", long: false };
  }
  const [mnemonic, ...suffixes] = written.toLowerCase().split(".");
  const allowed = [
    ...(/^(ld|st[whb]|pft)/.test(mnemonic) ? ["s", "l", "d"] : []),
    ...(core.family === "vex" ? ["long"] : []),
  ];
  const known = spellings.has(mnemonic) || (mnemonic === "asm" && core.family === "vex");
  if (!known || !suffixes.every((suffix) => allowed.includes(suffix))) {
    const hint =
      /^(pft|asm)$/.test(mnemonic) && core.family === "rvex"
        ? "; only the vex family has it"
        : suggestion(written, spellings.keys());
    throw new InputError(`unknown mnemonic ${quote(written)}${hint}`);
  }
  // The ρ-VEX runs a dismissible load as a plain one, and its caches take no hints.
  const has = (suffix: string): boolean => core.family === "vex" && suffixes.includes(suffix);
  const hint = has("l") ? "lock" : has("s") ? "stream" : "none";
  return { cluster, from, mnemonic, dismissible: has("d"), hint, long: has("long") };
}

function laneOf(expression: Expression): number {
  const lane = constantOf(evaluate(expression, () => undefined));
  if (lane !== undefined && lane >= 0n && lane < 16n) return Number(lane);
  throw new InputError("the first operand of limmh is a lane, from 0 to 15");
}

/** Puts the operands into their fields. Without a cluster in front, the first register tells it. */
function encode(
  head: Head,
  spelling: Spelling,
  operands: readonly Operand[],
  location: Location,
): ParsedOperation | undefined {
  const { form } = spelling;
  let word = head.dismissible ? spelling.template & ~IMMEDIATE_BIT : spelling.template;
  word |= HINT_BITS[head.hint];
  let highBits = 0;
  let number: ParsedOperation["number"];
  let lane: number | undefined;
  let first: number | undefined;
  for (let position = 0; position < operands.length; position++) {
    const name = spelling.operands[position];
    const operand = operands[position];
    const field: Field = FIELDS[name];
    if (operand.file !== "number") {
      const index = operand.file === field.kind ? operand.index : 63;
      if (index !== (field.fixed ?? index)) return undefined;
      word = insert(word, name, index);
      highBits |= highBitsOf(name, index);
      first ??= operand.cluster;
    } else if (name === "lane") word = insert(word, name, (lane = laneOf(operand.expression)));
    else number = { field: name as NumberField, expression: operand.expression };
  }
  const cluster = head.cluster ?? (form.operation.unit === "branch" ? 0 : (first ?? 0));
  const sourceCluster = head.from ?? (isConditional(form) ? (first ?? 0) : cluster);
  const { long } = head;
  return { form, word, highBits, cluster, sourceCluster, long, number, extends: lane, location };
}

function vexProblem(
  core: VexCore,
  head: Head,
  operation: ParsedOperation,
  operands: readonly Operand[],
): string | undefined {
  const { form, cluster, sourceCluster } = operation;
  const { mnemonic } = head;
  if (!CLUSTERED_FORMS.has(form) && form !== CUSTOM) return `${mnemonic} exists only on the ρ-VEX`;
  if (head.dismissible && form.results === 0) return "only a load can be dismissible";
  if (
    head.long &&
    !(operation.number && canBeLong(form)) &&
    !operation.expressions?.some(Boolean)
  ) {
    return `this ${mnemonic} has no number that can be long; remove .long`;
  }
  const problem = unitProblem(core, operation);
  if (problem) return problem;
  for (let position = 0; position < operands.length; position++) {
    const operand = operands[position];
    const home = form === COPY && position === 0 ? cluster : sourceCluster;
    if (operand.file === "number" || operand.cluster === home) continue;
    const remedy =
      operand.file === "general" && form !== COPY
        ? `; copy between clusters with "c${cluster}=c${operand.cluster} mov"`
        : "";
    return `${registerName(operand)} is no register of cluster ${home}${remedy}`;
  }
  return undefined;
}

function parseCustomOperation(
  head: Head,
  tokens: Tokens,
  nameOf: Namer,
  core: VexCore,
): ParsedOperation {
  const { custom, expressions, operands } = parseCustom(tokens, nameOf, core);
  const cluster = head.cluster ?? operands.find((own) => own.file !== "number")?.cluster ?? 0;
  const operation = {
    ...{ form: CUSTOM, word: CUSTOM.template, highBits: 0, long: head.long, custom, expressions },
    ...{ cluster, sourceCluster: cluster, number: undefined, extends: undefined },
    location: tokens.location,
  };
  const problem = vexProblem(core, head, operation, operands);
  if (problem) throw new InputError(problem);
  return operation;
}

/** Parses one operation, up to the end of its statement. */
export function parseOperation(tokens: Tokens, nameOf: Namer, core: VexIsaCore): ParsedOperation {
  const head = parseHead(tokens, core);
  const { mnemonic } = head;
  const copies = head.from !== undefined && head.from !== head.cluster;
  if (mnemonic === "asm" && core.family === "vex" && !copies) {
    return parseCustomOperation(head, tokens, nameOf, core);
  }
  const spellings = copies ? COPY_SPELLINGS : (spellingsOf(core).get(mnemonic) ?? []);
  const { operands, signature } = parseOperands(tokens, nameOf, core);
  const spelt = (wanted: string): Spelling | undefined =>
    copies && mnemonic !== "mov" ? undefined : spellings.find((own) => own.signature === wanted);
  const linkIsGeneral = core.family === "rvex" && core.reg63IsLink;
  const spelling =
    spelt(signature) ?? (linkIsGeneral ? spelt(signature.replaceAll("l", "g")) : undefined);
  const operation = spelling && encode(head, spelling, operands, tokens.location);
  if (!operation) throw wrongOperands(mnemonic, spellings);
  const problem = core.family === "vex" && vexProblem(core, head, operation, operands);
  if (problem) throw new InputError(problem);
  return operation;
}
