import fc from "fast-check";
import { expect, test } from "vitest";
import { readArchive } from "../../src/binary/archive.js";
import { InputError } from "../../src/index.js";

const member = (name: string, contents: string) =>
  `${name.padEnd(48)}${String(contents.length).padEnd(10)}\`\n${contents}${contents.length % 2 ? "\n" : ""}`;
const archive = (...members: string[]) => Buffer.from(`!<arch>\n${members.join("")}`);
const contentsOf = (bytes: Uint8Array) =>
  readArchive(bytes).map(({ name, bytes }) => [name, Buffer.from(bytes).toString()]);

const GNU = archive(
  member("/", "index"),
  member("//", "a_rather_long_name.o/\n"),
  member("odd.o/", "123"),
  member("/0", "45"),
);

test("GNU's long names, index and padding", () => {
  expect(contentsOf(GNU)).toEqual([
    ["odd.o", "123"],
    ["a_rather_long_name.o", "45"],
  ]);
});

test("BSD's names in front of the contents", () => {
  const bytes = archive(member("#1/12", "__.SYMDEF\0\0\0index"), member("#1/8", "one.o\0\0\0abc"));
  expect(contentsOf(bytes)).toEqual([["one.o", "abc"]]);
});

test("an archive that is cut or changed gives members, or an error of input", () => {
  const place = fc.integer({ min: 8, max: GNU.length });
  fc.assert(
    fc.property(place, place, fc.nat(255), (length, at, byte) => {
      try {
        expect(
          readArchive(GNU.map((own, index) => (index === at ? byte : own)).subarray(0, length))
            .length,
        ).toBeLessThanOrEqual(4);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
  );
});
