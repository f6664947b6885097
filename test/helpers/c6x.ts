import { readdirSync, readFileSync } from "node:fs";
import { fixture } from "./cases.js";

const linesOf = (name: string) =>
  readFileSync(fixture(`c6x/${name}.jsonl`), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** Encodings from GNU as. */
export const encodings = () => linesOf("encodings");
export const illegal = () => linesOf("illegal");

/** GCC's programs, with the host's checksum and the derived counts. */
export const gccPrograms = () =>
  readdirSync(fixture("c6x/programs")).map((name) => {
    const folder = fixture(`c6x/programs/${name}`);
    return { name, folder, expected: JSON.parse(readFileSync(`${folder}/expect.json`, "utf8")) };
  });
