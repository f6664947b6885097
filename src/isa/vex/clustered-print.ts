import { hex } from "../../support/numbers.js";
import type { DecodedOperation, RegisterOperand } from "./clustered-decode.js";
import { COPY, numberFieldOf } from "./clustered.js";
import type { CustomOperands } from "./custom.js";
import { fitsSigned } from "./encoding.js";
import type { Form } from "./forms.js";
import { printNumber } from "./print.js";

const LETTERS = { general: "r", branch: "b", link: "l" } as const;
const HINT_SUFFIXES = { none: "", stream: ".s", lock: ".l" } as const;

export const registerName = ({ file, cluster, index }: Omit<RegisterOperand, "field">): string =>
  `$${LETTERS[file]}${cluster}.${index}`;

/** Whether a number takes a `limmh` without being told to. One that is not known yet is undefined. */
export function isLongByDefault(form: Form, value: number | undefined): boolean {
  const field = numberFieldOf(form);
  if (field === "target") return form.operation.format === "call";
  return field !== undefined && (value === undefined || !fitsSigned(value, "imm"));
}

export interface OperationStyle {
  /** Names a branch's target. */
  readonly target?: (address: number) => string;
  /** Writes `r3` for the cluster's own `$r1.3`, and no cluster in front, for waveforms. */
  readonly brief?: boolean;
}

function printCustom(custom: CustomOperands, cluster: number, { brief }: OperationStyle): string {
  const name = (index: number): string =>
    brief ? `r${index}` : registerName({ file: "general", cluster, index });
  const [comma, equals] = brief ? [",", "="] : [", ", " = "];
  const results = custom.results.map(name).join(comma);
  const sources = custom.sources
    .map((own) => ("register" in own ? name(own.register) : printNumber(own.value)))
    .join(comma);
  const forced = custom.sources.some(
    (own) => "long" in own && own.long && fitsSigned(own.value, "imm"),
  );
  const head = brief ? "asm" : `c${cluster} asm${forced ? ".long" : ""}`;
  return `${head},${custom.number} ${results && results + equals}${sources}`.trimEnd();
}

/** An operation as assembly text. */
export function printOperation(operation: DecodedOperation, style: OperationStyle = {}): string {
  if (operation.custom) return printCustom(operation.custom, operation.cluster, style);
  const { form, cluster, sourceCluster, immediate, dismissible, hint } = operation;
  const { brief, target = hex } = style;
  const registers = [...operation.writes, ...operation.reads];
  const syntax = brief ? form.syntax.replaceAll(" ", "") : form.syntax;
  const operands = syntax.replace(/\w+/g, (name) => {
    const register = registers.find(({ field }) => field === name);
    if (!register) return name === "target" ? target(immediate >>> 0) : printNumber(immediate);
    if (!brief) return registerName(register);
    if (register.cluster !== cluster) return registerName(register).slice(1);
    return register.file === "link" ? "lr" : `${LETTERS[register.file]}${register.index}`;
  });
  const forced = operation.long && !brief && !isLongByDefault(form, immediate);
  const suffixes = HINT_SUFFIXES[hint] + (dismissible ? ".d" : "") + (forced ? ".long" : "");
  const place = form === COPY ? `c${cluster}=c${sourceCluster} ` : `c${cluster} `;
  return `${brief ? "" : place}${form.operation.mnemonic}${suffixes} ${operands}`.trimEnd();
}
