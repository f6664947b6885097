/** Binary32 arithmetic on bit patterns, rounded toward zero as the ρ-VEX floating-point units do. */

const floats = new Float32Array(1);
const bits = new Int32Array(floats.buffer);

const QUIET = 0x0040_0000;
/** What the units give for an invalid operation, such as ∞ - ∞. */
const DEFAULT_NAN = 0x7f80_0001;
const INT_MAX = 0x7fff_ffff;

export function toNumber(pattern: number): number {
  bits[0] = pattern;
  return floats[0];
}

const isNan = (pattern: number): boolean => (pattern & INT_MAX) > 0x7f80_0000;

/** Rounds `value + error` toward zero, where `error` is too small to change a double. */
function truncate(value: number, error = 0): number {
  floats[0] = value;
  const rounded = floats[0];
  const tooFar = Math.abs(rounded) > Math.abs(value) || (rounded === value && error * value < 0);
  return tooFar ? (bits[0] - 1) | 0 : bits[0];
}

function nanResult(x: number, y: number): number {
  if (isNan(x)) return x | QUIET;
  return isNan(y) ? y | QUIET : DEFAULT_NAN;
}

function sum(x: number, y: number, sign: number): number {
  const a = toNumber(x);
  const b = sign * toNumber(y);
  const total = a + b;
  if (Number.isNaN(total)) return nanResult(x, y);
  // Knuth's two-sum recovers what the double addition rounded away.
  const share = total - a;
  return truncate(total, a - (total - share) + (b - share));
}

export const addFloats = (x: number, y: number): number => sum(x, y, 1);
export const subtractFloats = (x: number, y: number): number => sum(x, y, -1);

export function multiplyFloats(x: number, y: number): number {
  const product = toNumber(x) * toNumber(y);
  return Number.isNaN(product) ? nanResult(x, y) : truncate(product);
}

export const floatFromInteger = (x: number): number => truncate(x);

/** Saturates; not-a-number gives the largest integer. */
export function integerFromFloat(x: number): number {
  return isNan(x) ? INT_MAX : Math.max(~INT_MAX, Math.min(INT_MAX, toNumber(x))) | 0;
}
