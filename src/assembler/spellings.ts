import { COPY } from "../isa/vex/clustered.js";
import { FIELDS, insert, type FieldName } from "../isa/vex/encoding.js";
import { FORMS, operandsOf, type Form } from "../isa/vex/forms.js";

/** One way to write a form. */
export interface Spelling {
  readonly syntax: string;
  readonly operands: readonly FieldName[];
  /** The syntax with a letter for each operand's kind, and no blanks: `g=n[g]`. */
  readonly signature: string;
  readonly form: Form;
  /** The syllable before the operands go in. */
  readonly template: number;
}

/** What people and HP's compiler write, what it stands for, and the immediate that it implies. */
// prettier-ignore
export const ALIASES: readonly (readonly [written: string, meant: string, immediate?: number])[] = [
  ["mov d = x", "or d = x, y"],
  ["mov d = imm", "add d = x, imm"],
  ["mov link = y", "movtl link = y"],
  ["mov link = imm", "movtl link = imm"],
  ["mov d = link", "movfl d = link"],
  ["mtb bd = x", "cmpne bd = x, y"],
  ["mtb bd = imm", "cmpne bd = x, imm"],
  ["mfb d = cin", "slctf d = cin, x, imm", 1],
  ["addcg d, cout = x, y, cin", "addcg d, cout = cin, x, y"],
  ["divs d, cout = x, y, cin", "divs d, cout = cin, x, y"],
  ["goto link", "igoto link"],
  ["call link = link", "icall link = link"],
  ["return link", "return sp = sp, adjust, link"],
  ["rfi", "rfi sp = sp, adjust"],
  ["trap imm", "trap x, imm"],
];

export const textOf = ({ operation, syntax }: Form): string =>
  `${operation.mnemonic} ${syntax}`.trim();

const spellings = new Map<string, Spelling[]>();

function spellingOf(syntax: string, form: Form, immediate = 0): Spelling {
  return {
    syntax,
    operands: operandsOf(syntax),
    signature: syntax
      .replace(/\w+/g, (name) => FIELDS[name as FieldName].kind[0])
      .replaceAll(" ", ""),
    form,
    template: insert(form.template, "imm", immediate),
  };
}

function addSpelling(written: string, form: Form, immediate?: number): void {
  const [mnemonic] = written.split(" ");
  const spelling = spellingOf(written.slice(mnemonic.length + 1), form, immediate);
  spellings.set(mnemonic, [...(spellings.get(mnemonic) ?? []), spelling]);
}

const formsByText = new Map(FORMS.map((form) => [textOf(form), form]));
for (const [text, form] of formsByText) addSpelling(text, form);
for (const [written, meant, immediate] of ALIASES) {
  addSpelling(written, formsByText.get(meant) as Form, immediate);
}

/** By mnemonic. */
export const SPELLINGS: ReadonlyMap<string, readonly Spelling[]> = spellings;

/** What can follow `c1=c0 mov`. */
export const COPY_SPELLINGS: readonly Spelling[] = [spellingOf(COPY.syntax, COPY)];
