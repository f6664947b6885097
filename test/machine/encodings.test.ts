import { expect, test } from "vitest";
import { loadMachine } from "../../src/index.js";
import { folderWith, refusal } from "./files.js";

const TEXT = 'extends = "rvex"\ndescription = "café"\n[core]\nlanes = 4\n';
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");

test.each<[string, (text: string) => string | Uint8Array]>([
  ["UTF-8 with a byte-order mark", (text) => `\ufeff${text}`],
  ["CR LF", (text) => text.replaceAll("\n", "\r\n")],
  ["UTF-16LE with CR LF", (text) => utf16(text.replaceAll("\n", "\r\n"))],
  ["UTF-16BE", (text) => utf16(text).swap16()],
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
])("a file in %s has the same values and lines", (_, encode) => {
  const path = folderWith({ "good.toml": encode(TEXT), "bad.toml": encode(`${TEXT}x = 1`) });
  expect(loadMachine(path("good.toml"))).toMatchObject({ description: "café", core: { lanes: 4 } });
  expect(refusal(() => loadMachine(path("bad.toml")))).toContain("bad.toml:5: unknown key");
});

test("UTF-16 without its mark is refused, with the cure", () => {
  const path = folderWith({ "m.toml": Buffer.from(TEXT, "utf16le") });
  expect(refusal(() => loadMachine(path("m.toml")))).toMatch(/m\.toml: .*save it as UTF-8/);
});
