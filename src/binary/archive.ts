/** Libraries as `ar` makes them, in the GNU and the BSD way. */
import { InputError } from "../support/errors.js";
import { decodeOutput, printable } from "../support/text.js";

const MAGIC = "!<arch>\n";
const THIN_MAGIC = "!<thin>\n";
const HEADER_BYTES = 60;
const INDEXES = /^(?:\/|\/SYM64\/|__\.SYMDEF.*)$/;

export interface Member {
  readonly name: string;
  readonly bytes: Uint8Array;
}

const magicOf = (bytes: Uint8Array): string => decodeOutput(bytes.subarray(0, MAGIC.length));

export const isArchive = (bytes: Uint8Array): boolean =>
  [MAGIC, THIN_MAGIC].includes(magicOf(bytes));

/** The text up to the first of `end`, from at most the length of a path. */
const nameIn = (bytes: Uint8Array, end: RegExp): string =>
  decodeOutput(bytes.subarray(0, 4096)).split(end)[0];

/** The members, without the index of symbols. */
export function readArchive(bytes: Uint8Array): Member[] {
  if (magicOf(bytes) === THIN_MAGIC) {
    throw new InputError("is a thin archive, which holds no objects; make it without ar's T");
  }
  const members: Member[] = [];
  let longNames: Uint8Array = new Uint8Array(0);
  for (let at = MAGIC.length; at < bytes.length; at += at % 2) {
    const field = (from: number, to: number): string =>
      decodeOutput(bytes.subarray(at + from, at + to)).trimEnd();
    const [written, size] = [field(0, 16), field(48, 58)];
    const end = at + HEADER_BYTES + Number(size);
    if (field(58, 59) !== "`" || !/^\d+$/.test(size) || end > bytes.length) {
      throw new InputError(`damaged archive: the member at byte ${at} is incomplete; rebuild it`);
    }
    let contents = bytes.subarray(at + HEADER_BYTES, end);
    let name = INDEXES.test(written) ? written : written.replace(/\/$/, "");
    if (/^\/\d+$/.test(written))
      name = nameIn(longNames.subarray(Number(written.slice(1))), /\/?\n/);
    else if (/^#1\/\d+$/.test(written)) {
      const length = Number(written.slice("#1/".length));
      [name, contents] = [nameIn(contents.subarray(0, length), /\0/), contents.subarray(length)];
    }
    if (written === "//") longNames = contents;
    else if (!INDEXES.test(name)) members.push({ name: printable(name), bytes: contents });
    at = end;
  }
  return members;
}
