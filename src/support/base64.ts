/** Base64 that works in a browser too. */

/** A multiple of three, so that only the last part is padded. */
const BYTES_AT_ONCE = 3 << 12;

export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += BYTES_AT_ONCE) {
    const part = bytes.subarray(start, start + BYTES_AT_ONCE);
    text += btoa(Reflect.apply(String.fromCharCode, undefined, part) as string);
  }
  return text;
}

export function fromBase64(text: string): Uint8Array {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes;
}
