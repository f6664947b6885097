/** `npm run generate` rewrites the file that this test compares with. */
import { expect, test } from "vitest";
import { formsOf, PSEUDO_INSTRUCTIONS } from "../../src/assembler/c62x/spellings.js";
import { loadMachine } from "../../src/host/machines.js";
import { FORMS, type Form } from "../../src/isa/c62x/forms.js";
import { latencyOf } from "../../src/isa/c62x/instruction.js";
import { printOperandTypes } from "../../src/isa/c62x/print.js";
import { CONTROL_REGISTERS } from "../../src/isa/c62x/registers.js";
import { SUMMARIES } from "../../src/isa/c62x/summaries.js";
import type { C62xCore } from "../../src/machine/c62x-core.js";
import { projectFile } from "../helpers/command.js";
import { code, page, table } from "./markdown.js";

const core = loadMachine("c6201").core as C62xCore;
const unique = <T>(items: T[]) => [...new Set(items)];
const unitOf = ({ unit, sideB }: Form) => (unit ? `.${unit}${sideB ? "2" : ""}` : "");

function rowsOf(mnemonic: string) {
  const forms = formsOf(mnemonic);
  return unique(forms.map(unitOf)).map((unit, at) => [
    at === 0 ? code(mnemonic) : "",
    unit,
    unique(forms.filter((form) => unitOf(form) === unit).map(printOperandTypes))
      .filter(Boolean)
      .map(code)
      .join("; "),
    String(latencyOf(forms[0], core) - 1),
    at === 0 ? SUMMARIES[mnemonic] : "",
  ]);
}

test("the reference of the C62x's instructions is up to date", async () => {
  const mnemonics = unique(FORMS.map(({ mnemonic }) => mnemonic)).sort();
  expect(Object.keys(SUMMARIES).sort()).toEqual(mnemonics);
  const text = page(
    "Instructions of the C62x",
    "`reg` is a register in the file of the unit, `xreg` one that may come over the cross path, and `pair` a\n" +
      "40-bit value such as `A5:A4`. The data register of a load or store may be in either file. The\n" +
      "result goes to the last operand; a and b are the sources, in order. With three operands, `EXT`,\n" +
      "`EXTU`, `SET` and `CLR` take csta from bits 9 to 5 of b, and cstb from bits 4 to 0. Saturation sets\n" +
      "the SAT bit of CSR. Delay slots are those of `c6201`. [Assembly](../c6201-assembly.md) has the syntax.",
    table(["Mnemonic", "Unit", "Operands", "Delay slots", "Meaning"], mnemonics.flatMap(rowsOf)),
    "## Other spellings",
    table(
      ["Written", "Means"],
      [...PSEUDO_INSTRUCTIONS].map(([name, { operands, summary }]) => [
        code(`${name} ${operands.join(", ")}`),
        summary,
      ]),
    ),
    "## Control registers",
    table(
      ["Name", "Number", "`MVC` can", "Holds"],
      CONTROL_REGISTERS.map(({ name, number, readable, writable, summary }) => [
        code(name),
        String(number),
        [readable && "read", writable && "write"].filter(Boolean).join(", "),
        summary,
      ]),
    ),
  );
  await expect(text).toMatchFileSnapshot(projectFile("docs/reference/c62x-instructions.md"));
});
