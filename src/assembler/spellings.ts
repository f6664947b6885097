import { ADDED_FORMS, COPY } from "../isa/vex/clustered.js";
import { FIELDS, insert, type FieldName } from "../isa/vex/encoding.js";
import { FORMS, operandsOf, type Form } from "../isa/vex/forms.js";
import type { VexIsaCore } from "../machine/machine.js";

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

/** By mnemonic. */
export type Spellings = ReadonlyMap<string, readonly Spelling[]>;

/** A form goes before an alias that is written alike. */
function spellingsFor(forms: readonly Form[]): Spellings {
  const spellings = new Map<string, Spelling[]>();
  const add = (written: string, form: Form, immediate?: number): void => {
    const [mnemonic] = written.split(" ");
    const spelling = spellingOf(written.slice(mnemonic.length + 1), form, immediate);
    const known = spellings.get(mnemonic) ?? [];
    if (known.some(({ signature }) => signature === spelling.signature)) return;
    spellings.set(mnemonic, [...known, spelling]);
  };
  const formsByText = new Map(forms.map((form) => [textOf(form), form]));
  for (const [text, form] of formsByText) add(text, form);
  for (const [written, meant, immediate] of ALIASES) {
    add(written, formsByText.get(meant) as Form, immediate);
  }
  return spellings;
}

const FAMILY_FORMS = { rvex: FORMS, vex: [...FORMS, ...ADDED_FORMS.filter((own) => own !== COPY)] };
const made: Partial<Record<VexIsaCore["family"], Spellings>> = {};

export const spellingsOf = ({ family }: VexIsaCore): Spellings =>
  (made[family] ??= spellingsFor(FAMILY_FORMS[family]));

/** What can follow `c1=c0 mov`. */
export const COPY_SPELLINGS: readonly Spelling[] = [spellingOf(COPY.syntax, COPY)];
