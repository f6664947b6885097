/** HP links the meanings of custom operations as objects of the host's compiler, which we cannot run. */
import { basename, dirname, extname, join } from "node:path";
import { ElfMachine, isElf } from "../../binary/elf/container.js";
import { identityOf, readText } from "../../host/files.js";
import { InputError } from "../../support/errors.js";

const OPERATION = "sim_asm_op";
/** HP's translator puts this into every file. */
const HP_COUNTER = "sim_cycle_counter";
const BYTE_ORDER_AT = 5;
const LITTLE_ENDIAN = 1;
const MACHINE_AT = 18;
const MACH_O = "\xcf\xfa\xed\xfe";

const textOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");

export const isHostObject = (bytes: Uint8Array): boolean =>
  isElf(bytes)
    ? bytes[BYTE_ORDER_AT] === LITTLE_ENDIAN && bytes[MACHINE_AT] !== ElfMachine.c6000
    : textOf(bytes.subarray(0, 4)) === MACH_O;

/**
 * The C source of a host's object. `file` is that object or the archive around it, and `member`
 * its name in there.
 */
export function sourceOfHostObject(bytes: Uint8Array, file: string, member?: string): string {
  const location = { file: member === undefined ? file : `${file}(${member})` };
  const text = textOf(bytes);
  if (text.includes(HP_COUNTER)) {
    throw new InputError(
      "was built by HP's cc; remove it (make clean), and build it again",
      location,
    );
  }
  if (!text.includes(OPERATION)) {
    throw new InputError("was built for the host, not for VEX; build it with vex-cc", location);
  }
  const own = basename(member ?? file);
  const stem = basename(own, extname(own));
  // Compilers put the name of the source into the table of symbols.
  const named = [...text.matchAll(/\0([\w+-][\w.+-]{0,200}\.c)(?=\0)/g)].map(([, name]) => name);
  const folders = [dirname(file), ".", join(dirname(file), ".."), join(dirname(file), "..", "src")];
  const source = folders
    .flatMap((folder) => [`${stem}.c`, ...named].map((name) => join(folder, name)))
    .find((path) => identityOf(path) !== undefined && readText(path).text.includes(OPERATION));
  if (source !== undefined) return source;
  throw new InputError(
    `holds ${OPERATION} functions for the host, and vliwsim needs their source; put ${named.at(0) ?? `${stem}.c`} beside it, or name that file in its place`,
    location,
  );
}
