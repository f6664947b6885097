import { hex } from "../../support/numbers.js";

/** The ρ-VEX trap causes. */
export const Cause = {
  invalidOperation: 0x01,
  misalignedBranch: 0x02,
  fetchFault: 0x03,
  misalignedAccess: 0x04,
  dataFault: 0x05,
  longImmediateFault: 0x06,
  interrupt: 0x07,
  stop: 0x08,
  contextSwitch: 0x09,
  /** These five are the compiler's own convention. */
  unreachable: 0xe0,
  divisionByZero: 0xe1,
  badFree: 0xe2,
  builtinTrap: 0xe3,
  strayInterrupt: 0xe4,
  softBreakpoint: 0xf8,
  step: 0xfb,
  /** The first of four. */
  breakpoint: 0xfc,
} as const;

export const isDebugCause = (cause: number): boolean => cause >= Cause.softBreakpoint;

const NAMES: Readonly<Record<number, string | undefined>> = {
  [Cause.invalidOperation]: "invalid operation",
  [Cause.misalignedBranch]: "misaligned branch",
  [Cause.fetchFault]: "fetch fault",
  [Cause.misalignedAccess]: "misaligned access",
  [Cause.dataFault]: "data bus fault",
  [Cause.longImmediateFault]: "long-immediate fault",
  [Cause.interrupt]: "interrupt",
  [Cause.stop]: "stop",
  [Cause.contextSwitch]: "context switch",
  [Cause.unreachable]: "code that only undefined behaviour reaches",
  [Cause.divisionByZero]: "integer division by zero",
  [Cause.badFree]: "free or realloc of memory that is not allocated",
  [Cause.builtinTrap]: "__builtin_trap",
  [Cause.strayInterrupt]: "interrupt",
  [Cause.step]: "step",
};

export function causeName(cause: number): string {
  if (cause >= Cause.breakpoint) return `breakpoint ${cause - Cause.breakpoint}`;
  return NAMES[cause] ?? `${isDebugCause(cause) ? "soft breakpoint" : "trap"} ${hex(cause, 2)}`;
}

/** The cause with what its argument means, such as "misaligned access to 0x1002". */
export function describeTrap(cause: number, argument: number): string {
  const name = causeName(cause);
  switch (cause) {
    case Cause.invalidOperation:
    case Cause.longImmediateFault:
      return `${name} in lane ${argument}`;
    case Cause.misalignedBranch:
    case Cause.misalignedAccess:
      return `${name} to ${hex(argument)}`;
    case Cause.dataFault:
      return `${name} on ${hex(argument)}`;
    case Cause.interrupt:
    case Cause.strayInterrupt:
      return `${name} ${argument >>> 0}`;
    default:
      return argument === 0 ? name : `${name} with argument ${hex(argument)}`;
  }
}

/** The causes whose argument is an address that leads nowhere. */
export const BAD_ADDRESSES: Readonly<Record<number, "data" | "target" | undefined>> = {
  [Cause.dataFault]: "data",
  [Cause.misalignedBranch]: "target",
};
