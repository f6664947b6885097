const PLAIN = /^(?![rbl]\d+\.\d+$|c\d+$|xnop$|CR_)[A-Za-z_.][\w.]*$/;

/** How `<rvex.h>` asks for the assembler's own names, which no identifier of C may stand for. */
const CONTROL_REGISTER = /^%(CR_\w+)$/;

/** A name that the assembler could take for something else goes in backquotes. */
export const printName = (name: string): string =>
  PLAIN.test(name) ? name : (CONTROL_REGISTER.exec(name)?.[1] ?? `\`${name}\``);

export function printAddress(name: string, offset: number): string {
  if (offset === 0) return printName(name);
  return `(${printName(name)} ${offset < 0 ? "-" : "+"} ${Math.abs(offset)})`;
}

/** Bytes as a string in quotes. */
export function printString(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) {
    const isPlain = byte >= 0x20 && byte < 0x7f && byte !== 0x22 && byte !== 0x5c;
    if (isPlain) text += String.fromCharCode(byte);
    else text += byte === 0x0a ? "\\n" : `\\${byte.toString(8).padStart(3, "0")}`;
  }
  return `"${text}"`;
}
