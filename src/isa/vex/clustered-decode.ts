/** From words to operations, for the `vex` family: the decoder of its core and of all its tools. */
import {
  ADDED_FORMS,
  canBeLong,
  CLUSTER_BIT,
  CLUSTERED_FORMS,
  COPY,
  CUSTOM,
  highBitsOf,
  HINT_BITS,
  hintIn,
  isConditional,
  MAX_IDLE,
  MAX_INSTRUCTION_WORDS,
  numberFieldOf,
  Opcode,
  payloadOf,
  registerIn,
  type CacheHint,
  type ClusterOperation,
} from "./clustered.js";
import {
  CustomAnnotation,
  decodeCustom,
  isCustomSyllable,
  type CustomPrefix,
} from "./custom-encoding.js";
import type { CustomOperands } from "./custom.js";
import {
  branchField,
  extract,
  FIELDS,
  IMMEDIATE_BIT,
  insert,
  longImmediate,
  shortImmediate,
  STOP_BIT,
  SYLLABLE_BYTES,
  type FieldName,
  type OperandKind,
} from "./encoding.js";
import { decode, FORM_SHIFT, isLongImmediate, type Form } from "./forms.js";

export interface RegisterOperand {
  readonly field: FieldName;
  readonly file: Exclude<OperandKind, "number">;
  readonly cluster: number;
  readonly index: number;
}

export interface DecodedOperation extends ClusterOperation {
  /** Of its own syllable. */
  readonly address: number;
  /** In the order of its operands. These include `$rN.0`. */
  readonly reads: readonly RegisterOperand[];
  readonly writes: readonly RegisterOperand[];
  /** Its immediate, its stack adjustment or the address that it jumps to; 0 if it has none. */
  readonly immediate: number;
  readonly dismissible: boolean;
  readonly hint: CacheHint;
}

export interface DecodedInstruction {
  readonly address: number;
  readonly words: readonly number[];
  readonly operations: readonly DecodedOperation[];
  /** The count of its `xnop`. */
  readonly idle: number;
  /** The address of a word that makes no sense where it stands. Decoding ended there. */
  readonly invalid?: number;
}

const isLoad = ({ operation: { access } }: Form): boolean => access?.store === false;

/** A load is dismissible if it lacks the immediate bit, which it otherwise always has. */
export const isDismissible = (form: Form, word: number): boolean =>
  isLoad(form) && !(word & IMMEDIATE_BIT);

const ADDED = new Map(ADDED_FORMS.map((form) => [form.template >>> FORM_SHIFT, form]));

function formIn(word: number): Form | undefined {
  if (hintIn(word) !== "none") {
    const form = formIn(word & ~HINT_BITS.lock);
    return form?.operation.unit === "memory" ? form : undefined;
  }
  const added = ADDED.get(word >>> FORM_SHIFT);
  if (added) return added;
  const load = decode(word | IMMEDIATE_BIT);
  const form = load && isLoad(load) ? load : decode(word);
  return form && CLUSTERED_FORMS.has(form) ? form : undefined;
}

/** The registers that an operation names. */
export function registersOf(operation: ClusterOperation): {
  reads: RegisterOperand[];
  writes: RegisterOperand[];
} {
  const { form, word, highBits } = operation;
  const reads: RegisterOperand[] = [];
  const writes: RegisterOperand[] = [];
  form.operands.forEach((field, position) => {
    const file = FIELDS[field].kind;
    if (file === "number") return;
    const written = position < form.results;
    const cluster = written ? operation.cluster : operation.sourceCluster;
    const index = registerIn(word, highBits, field);
    (written ? writes : reads).push({ field, file, cluster, index });
  });
  return { reads, writes };
}

/** What the words in front of a syllable have said. */
interface Prefix {
  readonly section: number;
  readonly highBits: number;
  readonly limmh: number | undefined;
}

function numberOf(form: Form, word: number, address: number, { limmh }: Prefix): number {
  if (limmh !== undefined) return longImmediate(word, limmh);
  const field = numberFieldOf(form);
  if (field === "target") return (address + branchField(word) * SYLLABLE_BYTES) | 0;
  return field === "adjust" ? branchField(word) : field ? shortImmediate(word) : 0;
}

function operationOf(form: Form, word: number, address: number, prefix: Prefix): DecodedOperation {
  const { section } = prefix;
  const dismissible = isDismissible(form, word);
  const hint = hintIn(word);
  let bare = (dismissible ? form.template & ~IMMEDIATE_BIT : form.template) | HINT_BITS[hint];
  let highBits = 0;
  for (const name of form.operands) {
    if (FIELDS[name].kind === "number") continue;
    bare = insert(bare, name, extract(word, name));
    highBits |= highBitsOf(name, registerIn(word, prefix.highBits, name));
  }
  const operation = {
    form,
    word: bare,
    highBits,
    cluster: isConditional(form) ? 0 : section,
    sourceCluster: form === COPY ? extract(word, "y") : section,
    long: prefix.limmh !== undefined,
  };
  const immediate = numberOf(form, word, address, prefix);
  const details = { address, immediate, dismissible, hint };
  return Object.assign(operation, registersOf(operation), details);
}

function customOperationOf(
  custom: CustomOperands,
  address: number,
  cluster: number,
): DecodedOperation {
  const general = (field: FieldName, index: number): RegisterOperand => ({
    field,
    file: "general",
    cluster,
    index,
  });
  return {
    ...{ form: CUSTOM, word: CUSTOM.template, highBits: 0, long: false, custom },
    ...{ cluster, sourceCluster: cluster, address, immediate: 0, dismissible: false, hint: "none" },
    reads: custom.sources.flatMap((own) => ("register" in own ? general("x", own.register) : [])),
    writes: custom.results.map((index) => general("d", index)),
  };
}

/** Decodes the instruction at `address`. `read` gives its words by number, or undefined for none. */
export function decodeInstruction(
  address: number,
  read: (index: number) => number | undefined,
): DecodedInstruction {
  const words: number[] = [];
  const operations: DecodedOperation[] = [];
  let idle = 0;
  let section = 0;
  let highBits = 0;
  let limmh: number | undefined;
  let prefix: CustomPrefix | undefined;
  for (;;) {
    const at = (address + words.length * SYLLABLE_BYTES) >>> 0;
    const word = words.length < MAX_INSTRUCTION_WORDS ? read(words.length) : undefined;
    if (word === undefined) return { address, words, operations, idle, invalid: at };
    words.push(word | 0);
    section += word & CLUSTER_BIT;
    const opcode = word >>> 24;
    let valid = !(word & STOP_BIT);
    if (opcode === Opcode.clusterAnnotation) section = payloadOf(word);
    else if (opcode === Opcode.registerAnnotation) highBits = payloadOf(word);
    else if (isLongImmediate(word)) limmh = word;
    else if (opcode === CustomAnnotation.operands) {
      (prefix ??= { pairs: [], longs: [] }).pairs.push(payloadOf(word));
    } else if (opcode === CustomAnnotation.long) {
      (prefix ??= { pairs: [], longs: [] }).longs.push(longImmediate(word, limmh ?? 0));
      valid &&= limmh !== undefined;
      limmh = undefined;
    } else if (isCustomSyllable(word)) {
      const custom = decodeCustom(word, prefix ?? { pairs: [], longs: [] });
      valid = !!custom && limmh === undefined && highBits === 0;
      if (valid && custom) operations.push(customOperationOf(custom, at, section));
      prefix = undefined;
    } else {
      const form = formIn(word);
      if (opcode === Opcode.xnop) idle += payloadOf(word);
      valid = form ? limmh === undefined || canBeLong(form) : opcode === Opcode.xnop;
      valid &&= prefix === undefined;
      if (valid && form && form.operation.unit !== "none") {
        operations.push(operationOf(form, word, at, { section, highBits, limmh }));
      }
      highBits = 0;
      limmh = undefined;
    }
    if (!valid || idle > MAX_IDLE) return { address, words, operations, idle: 0, invalid: at };
    if (word & STOP_BIT) return { address, words, operations, idle };
  }
}
