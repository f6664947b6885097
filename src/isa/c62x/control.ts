/** The numbers of the control registers, and what their bits mean. */
// prettier-ignore
export const Control = { amr: 0, csr: 1, ifr: 2, isr: 2, icr: 3, ier: 4, istp: 5, irp: 6, nrp: 7, pce1: 16 } as const;

export const Csr = {
  gie: 1 << 0,
  pgie: 1 << 1,
  /** PCC = 2. */
  cacheEnabled: 2 << 5,
  littleEndian: 1 << 8,
  sat: 1 << 9,
  /** What MVC can set and clear: PWRD, PCC, DCC, PGIE and GIE. */
  writable: 0xfcff,
  revisionShift: 16,
} as const;

/** MVC can clear SAT, but not set it. */
export const csrAfter = (csr: number, written: number): number =>
  (csr & ~Csr.writable & (written | ~Csr.sat)) | (written & Csr.writable);

export const AMR_BITS = 0x03ff_ffff;
export const ISTP_BASE_BITS = -0x400;

/** Interrupt n has bit n of IFR and IER, and the lowest number is the most urgent. */
export const NMI = 1;
export const NMIE = 1 << NMI;
export const MASKABLE = 0xfff0;
export const INTERRUPTS = NMIE | MASKABLE;

/** The bits of an address that arithmetic on `base` may change: all, unless it is circular. */
export function circularMask(amr: number, base: number): number {
  if ((base & 12) !== 4) return -1;
  const mode = (amr >> (2 * ((base & 3) + 4 * (base >> 4)))) & 3;
  if (mode === 0 || mode === 3) return -1;
  return ((2 << (amr >> (mode === 1 ? 16 : 21))) - 1) | 0;
}
