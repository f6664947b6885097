import { InputError, locating } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { normaliseText, quote, type SourceText } from "../support/text.js";
import { EMPTY_IMAGE, joinSegments, type Image, type Segment } from "./image.js";

const RECORD_BYTES = 32;
/** The bytes in the address of each record type, S0 to S9. There is no S4. */
const ADDRESS_BYTES = [2, 2, 3, 4, 0, 2, 3, 4, 3, 2];

const checksumOf = (bytes: Iterable<number>): number =>
  ~[...bytes].reduce((sum, byte) => sum + byte, 0) & 0xff;

function parseRecord(line: string): { type: number; address: number; data: Uint8Array } {
  if (line.length > 514 || !/^S[0-35-9][0-9a-f]+$/i.test(line)) {
    throw new InputError(
      `${quote(line)} is no S-record: expected S, a type digit, then hex digits`,
    );
  }
  if (line.length % 2 !== 0) throw new InputError("the record has an odd number of hex digits");
  const type = Number(line[1]);
  const bytes = Uint8Array.from(line.slice(2).match(/..?/g) ?? [], (pair) => parseInt(pair, 16));
  if (line.length !== 4 + 2 * bytes[0]) {
    const found = (line.length - 4) / 2;
    throw new InputError(`the record's length byte says ${bytes[0]} bytes, but ${found} follow`);
  }
  if (bytes[0] <= ADDRESS_BYTES[type]) {
    throw new InputError("the record is too short for an address and a checksum");
  }
  const expected = checksumOf(bytes.subarray(0, -1));
  if (bytes[bytes[0]] !== expected) {
    const found = hex(bytes[bytes[0]], 2);
    throw new InputError(
      `bad checksum: the record has ${found}, but its bytes give ${hex(expected, 2)}`,
    );
  }
  const dataStart = 1 + ADDRESS_BYTES[type];
  const address = bytes.subarray(1, dataStart).reduce((high, byte) => high * 256 + byte, 0);
  const data = bytes.subarray(dataStart, -1);
  if (address + data.length > 2 ** 32) throw new InputError("the record ends beyond 4 GiB");
  return { type, address, data };
}

export function readSrec({ name: file, text }: SourceText): Image {
  const pieces: Segment[] = [];
  let entry = 0;
  normaliseText(text)
    .split("\n")
    .forEach((line, index) => {
      if (line.trim() === "") return;
      locating({ file, line: index + 1 }, () => {
        const { type, address, data } = parseRecord(line.trim());
        if (type >= 7) entry = address;
        else if (type >= 5 && address !== pieces.length) {
          throw new InputError(`the file counts ${address} data records, but has ${pieces.length}`);
        } else if (type >= 1 && type <= 3)
          pieces.push({ address, bytes: data, zeroes: 0, code: true });
      });
    });
  if (pieces.length === 0) throw new InputError("holds no S-record with data", { file });
  return { ...EMPTY_IMAGE, segments: joinSegments(pieces), entry };
}

function record(type: number, address: number, data: Iterable<number> = []): string {
  const addressBytes = [24, 16, 8, 0]
    .slice(-ADDRESS_BYTES[type])
    .map((shift) => (address >>> shift) & 0xff);
  const body = [...addressBytes, ...data];
  const bytes = [body.length + 1, ...body];
  const digits = [...bytes, checksumOf(bytes)].map((byte) => byte.toString(16).padStart(2, "0"));
  return `S${type}${digits.join("").toUpperCase()}\n`;
}

export function writeSrec({ segments, entry }: Image): string {
  const records = [record(0, 0)];
  for (const { address, bytes } of segments) {
    for (let offset = 0; offset < bytes.length; offset += RECORD_BYTES) {
      records.push(record(3, address + offset, bytes.subarray(offset, offset + RECORD_BYTES)));
    }
  }
  return [...records, record(7, entry)].join("");
}
