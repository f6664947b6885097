import { readFileSync } from "node:fs";
import { parse } from "@ltd/j-toml";
import { expect, test } from "vitest";
import { fromJSONSchema } from "zod";
import {
  componentCatalogue,
  loadMachine,
  machineJsonSchema,
  machineNames,
  printMachine,
} from "../../src/index.js";

const schema = fromJSONSchema(machineJsonSchema(componentCatalogue()));
const accepts = (text: string) =>
  schema.safeParse(parse(text, { joiner: "\n", bigint: false })).success;

test.each(machineNames())(
  "the schema accepts %s, as it is written and as it is printed",
  (name) => {
    const written = readFileSync(new URL(`../../configs/${name}.toml`, import.meta.url), "utf8");
    expect([written, printMachine(loadMachine(name))].map(accepts)).toEqual([true, true]);
  },
);

test.each([
  ["core.lanes = 4", "core.lames = 4"],
  ["core.lanes = 4", "core.lanes = 3"],
  ["core.breakpoints = 4", "core.breakpoints = 5"],
  ['extends = "rvex"', 'extend = "rvex"'],
  ["components.memory.size = 64", "components.memory.sise = 64"],
  ["components.uart = false", "components.uart = true"],
  [
    'components.a = { type = "delay", latency = 1 }',
    'components.a = { type = "uart", latency = 1 }',
  ],
  ['wires."a.b" = "c"', 'wires.a.b = "c"'],
])("the schema accepts %s but not %s", (good, bad) => {
  expect([good, bad].map(accepts)).toEqual([true, false]);
});
