/** What callers outside the compiler must know of the VEX run-time architecture. */

/** The general register of the first argument, and of the first result. */
export const FIRST_ARGUMENT = 3;
export const ARGUMENT_REGISTERS = 8;
/** Above the stack pointer, for the callee's use. The ninth argument lies behind them. */
export const SCRATCH_BYTES = 16;
