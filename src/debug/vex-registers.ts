import { CONTROL_REGISTER_NAMES } from "../isa/vex/control-registers.js";
import { pickBytes } from "../hardware/port.js";
import type { RegisterFile } from "../machine/resources.js";
import type { ContextView, CoreView } from "../simulation/cores/core-view.js";
import { InputError } from "../support/errors.js";
import { PC, type NamedRegister, type RegisterSet } from "./registers.js";

const FILES = { r: "general", b: "branch", l: "link" } as const;
const ALIASES = new Map([
  ["sp", "r0.1"],
  ["lr", "l0.0"],
]);
const BYTE_FIELDS = /^(TC|BR|CID|DCRC|RET|COID|CVER|SYL\d+CAP)$/;
const LISTED_CONTROLS = ["CCR", "SCCR", "TH", "PH", "TP", "TA"];

function sizeOf(context: ContextView, file: RegisterFile, cluster: number): number {
  let size = 0;
  while (context.register(size, file, cluster) !== undefined) size++;
  return size;
}

function inFile(letter: keyof typeof FILES, cluster: number, number: number): NamedRegister {
  const kind = FILES[letter];
  const read = (context: ContextView): number => context.register(number, kind, cluster) ?? 0;
  return { name: `$${letter}${cluster}.${number}`, kind, read };
}

function controlRegister(name: string): NamedRegister | undefined {
  const offset = CONTROL_REGISTER_NAMES.get(name);
  if (offset === undefined) return undefined;
  const bytes = BYTE_FIELDS.test(name) ? 1 : name.startsWith("BORROW") ? 2 : offset % 4 ? 1 : 4;
  const read = (context: ContextView): number =>
    pickBytes(context.controlRegister(offset & ~3), offset, bytes) >>> 0;
  return { name, kind: "control", read };
}

/** The general, branch and link registers of every cluster. */
function registersOf(context: ContextView): NamedRegister[] {
  const all: NamedRegister[] = [];
  for (let cluster = 0; sizeOf(context, "general", cluster) > 0; cluster++) {
    for (const letter of ["r", "b", "l"] as const) {
      const size = sizeOf(context, FILES[letter], cluster);
      for (let number = 0; number < size; number++) all.push(inFile(letter, cluster, number));
    }
  }
  return all;
}

/** `$r0.3`, `r3`, `b1`, `lr`, `sp`, `pc`, `CCR` or `CR_CCR`; undefined if it looks like none. */
function registerNamed(text: string, context: ContextView): NamedRegister | undefined {
  const bare = text.replace(/^\$/, "");
  if (bare === "pc") return PC;
  const match = /^([rbl])(?:(\d+)\.)?(\d+)$/.exec(ALIASES.get(bare) ?? bare);
  if (!match) return controlRegister(bare.toUpperCase().replace(/^CR_|_ADDR$/g, ""));
  const letter = match[1] as keyof typeof FILES;
  const [cluster, number] = [Number(match.at(2) ?? 0), Number(match[3])];
  const size = sizeOf(context, FILES[letter], cluster);
  if (number < size) return inFile(letter, cluster, number);
  const last = registersOf(context).findLast(({ kind }) => kind === FILES[letter]);
  const limit = size > 0 ? inFile(letter, cluster, size - 1) : last;
  throw new InputError(`there is no register ${text}${limit ? `; the last is ${limit.name}` : ""}`);
}

export function vexRegisters({ contexts: [context], steeringPins }: CoreView): RegisterSet {
  const controls = [...LISTED_CONTROLS, ...(steeringPins ? ["CC"] : [])];
  return {
    example: "$r0.3",
    help: [
      ["$r0.3, r3, $b1.0, lr, sp, pc", "a register; $r0.3@2 is that of context 2"],
      ["CCR, TP, CR_CNT", "a control register"],
    ],
    files: "general, branch and link",
    names: ["pc", ...ALIASES.keys(), ...CONTROL_REGISTER_NAMES.keys()],
    listed: () => [
      ...registersOf(context),
      PC,
      ...controls.flatMap((own) => controlRegister(own) ?? []),
    ],
    named: (text) => registerNamed(text, context),
  };
}
