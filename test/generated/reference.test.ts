/** `npm run generate` rewrites the files that these tests compare with. */
import { expect, test } from "vitest";
import { ALIASES } from "../../src/assembler/spellings.js";
import { componentCatalogue, machineJsonSchema } from "../../src/index.js";
import { FORMATS } from "../../src/isa/vex/formats.js";
import { CLUSTERED_OPERATIONS, OPERATIONS } from "../../src/isa/vex/operations.js";
import { hex } from "../../src/support/numbers.js";
import { projectFile } from "../helpers/command.js";
import { code, page, table } from "./markdown.js";

const schema = JSON.parse(JSON.stringify(machineJsonSchema(componentCatalogue())));

const show = (value) =>
  typeof value === "number" && value > 1e6 ? `0x${value.toString(16)}` : JSON.stringify(value);

function valuesOf({ type, items, minimum, maximum, enum: choices, anyOf }) {
  if (anyOf) return anyOf.map(valuesOf).join(", or ");
  if (choices) return choices.map(show).join(", ");
  if (type === "object") return "tables";
  if (type === "array") return `list of ${valuesOf(items)}`;
  return type === "integer" ? `${show(minimum)} to ${show(maximum)}` : type;
}

const keysOf = ({ properties }) =>
  table(
    ["Key", "Values", "Default", "Meaning"],
    Object.keys(properties)
      .filter((key) => !["type", "core"].includes(key) && properties[key].type !== "object")
      .map((key) => {
        const { const: only, default: fallback, description } = properties[key];
        const values = only === undefined ? valuesOf(properties[key]) : show(only);
        return [code(key), values, fallback === undefined ? "" : code(show(fallback)), description];
      }),
  );

test("the JSON Schema of machine files is up to date", async () => {
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    projectFile("configs/machine.schema.json"),
  );
});

test("the reference of machine keys is up to date", async () => {
  const { core, cluster, interconnect, custom, components } = schema.properties;
  const types = components.additionalProperties.anyOf.filter(({ title }) => title);
  const text = page(
    "Keys of a machine file",
    ...["## Top level", keysOf(schema)],
    ...core.anyOf.flatMap((family) => [`## \`[core]\` of ${family.title}`, keysOf(family)]),
    "## `[cluster]`",
    "The defaults for every cluster of a vex core. An item of `clusters` takes the same keys.",
    keysOf(cluster),
    "## `[cluster.latency]`",
    "Instructions from an operation to the first that may read its result; 1 is the next.",
    keysOf(cluster.properties.latency),
    ...["## `[interconnect]`", keysOf(interconnect)],
    "## `[custom.N]`",
    "What sets custom operation N apart, in every cluster.",
    keysOf(custom.additionalProperties),
    ...types.flatMap((type) => [`## \`type = "${type.title}"\``, type.description, keysOf(type)]),
  );
  await expect(text).toMatchFileSnapshot(projectFile("docs/reference/machine-keys.md"));
});

test("the reference of instructions is up to date", async () => {
  const rowOf = ({ mnemonic, opcode, unit, format, summary }) => [
    code(mnemonic),
    hex(opcode, 2),
    unit,
    FORMATS[format].flatMap(({ syntax }) => (syntax ? code(syntax) : [])).join("; "),
    summary,
  ];
  const head = ["Mnemonic", "First opcode", "Unit", "Operands", "Meaning"];
  const aliases = ALIASES.map(([written, meant, immediate]) => [
    code(written),
    code(immediate === undefined ? meant : meant.replace("imm", String(immediate))),
  ]);
  const text = page(
    "Instructions",
    "`d`, `s`, `x` and `y` are general registers (`$r0.5`), and `sp` is `$r0.1`. `bd`, `bs`, `cin`\n" +
      "and `cout` are branch registers (`$b0.2`), and `link` is `$l0.0`. The rest are expressions.\n" +
      "An immediate can take the place of `y` in a meaning.",
    table(head, OPERATIONS.map(rowOf)),
    "## Only in the `vex` family",
    table(head, CLUSTERED_OPERATIONS.map(rowOf)),
    "## Other spellings",
    "An operand that is not written is `$r0.0`, or 0.",
    table(["Written", "Means"], aliases),
  );
  await expect(text).toMatchFileSnapshot(projectFile("docs/reference/instructions.md"));
});
