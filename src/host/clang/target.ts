/** What C sees of a machine. Machines with equal targets share Clang's output. */
import { endianOf, type Machine } from "../../machine/machine.js";
import type { Endian } from "../../support/numbers.js";

export interface CTarget {
  readonly isa: "vex" | "c62x";
  readonly endian: Endian;
}

export const VEX_TARGET: CTarget = { isa: "vex", endian: "big" };

export const cTargetOf = ({ core }: Machine): CTarget => ({
  isa: core.family === "c62x" ? "c62x" : "vex",
  endian: endianOf(core),
});

// prettier-ignore
const MACROS = {
  vex: [
    "__vex__=1",
    // Those of HP's compiler 3.43.
    "__vex=1", "_vex_=1", "_vex_1_=1", "__VEXC__=3", "__VEXC_MINOR__=43", "_big_endian=1",
  ],
  // Those of GCC, and TI's for the EABI.
  c62x: ["__TMS320C6X__=1", "_TMS320C6X=1", "_TMS320C6200=1", "__TI_EABI__=1"],
};

const SPARC_MACROS = ["sparc", "__sparc", "__sparc__", "__sparcv8", "__sparcv8__"];

/** SPARC is the ILP32 target whose IR keeps the signatures of the source. */
export function targetFlags({ isa, endian }: CTarget): string[] {
  const order = isa === "c62x" ? [`_${endian.toUpperCase()}_ENDIAN=1`] : [];
  return [
    ...["-triple", `${endian === "big" ? "sparc" : "sparcel"}-unknown-elf`, "-mlong-double-64"],
    ...SPARC_MACROS.map((name) => `-U${name}`),
    ...["__VLIWSIM__=1", ...MACROS[isa], ...order].map((macro) => `-D${macro}`),
  ];
}
