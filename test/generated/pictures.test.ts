/** `npm run generate` rewrites the files that these tests compare with. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectFile, scratch, vliwsim } from "../helpers/command.js";

/** The commands of a page that draw a picture. */
function drawingsIn(page: string) {
  const text = readFileSync(projectFile(page), "utf8").replaceAll("\\\n", "");
  return [...text.matchAll(/^vliwsim (.* ((?:waveforms|docs)\/\S+\.svg).*)$/gm)].map(
    ([, command, picture]) => ({ args: command.split(/ +/), picture }),
  );
}

const drawings = ["waveforms/README.md", "docs/machines.md", "docs/vex.md"].flatMap(drawingsIn);

test.each(drawings)("$picture is what its command draws", async ({ args, picture }) => {
  const fresh = join(scratch(), "picture.svg");
  expect(vliwsim(args.map((arg) => (arg === picture ? fresh : arg))).status).toBe(0);
  await expect(readFileSync(fresh, "utf8")).toMatchFileSnapshot(projectFile(picture));
});
