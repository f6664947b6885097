const ESCAPES: Readonly<Record<string, number | undefined>> = {
  ...{ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 },
};

/** The bytes of a string's or character's text between its quotes: UTF-8, with C's escapes. */
export function unescape(body: string): number[] {
  const encoder = new TextEncoder();
  return [...body.matchAll(/\\(?:x([\da-fA-F]{1,2})|([0-7]{1,3})|(.))|[^\\]{1,4096}/gu)].flatMap(
    (match) => {
      const [plain, hexDigits, octal, letter] = match as (string | undefined)[];
      if (hexDigits) return parseInt(hexDigits, 16);
      if (octal) return parseInt(octal, 8) & 0xff;
      return (letter && ESCAPES[letter]) || [...encoder.encode(letter ?? plain)];
    },
  );
}
