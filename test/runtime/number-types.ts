/** C's number types as the host works them out, and operands that try their corners. */
import fc from "fast-check";

export interface NumberType<Value> {
  readonly name: string;
  readonly decode: (bits: bigint) => Value;
  readonly encode: (value: Value) => bigint;
  /** Operands, as bits. */
  readonly edges: readonly bigint[];
  readonly random: fc.Arbitrary<bigint>;
}

export interface RealType extends NumberType<number> {
  readonly precision: number;
}

const bit = (index: number) => 1n << BigInt(index);

/** Even noise, and runs of ones and zeros, which make the ties and long carries that noise lacks. */
function anyBits(width: number): fc.Arbitrary<bigint> {
  const place = fc.noBias(fc.nat(width));
  return fc.oneof(
    fc.noBias(fc.bigInt(0n, bit(width) - 1n)),
    fc
      .array(place, { maxLength: 5 })
      .map((places) => places.reduce((bits, index) => bits ^ (bit(index) - 1n), 0n)),
  );
}

function integerType(sign: "i" | "u", width: number): NumberType<bigint> {
  const encode = (value: bigint) => BigInt.asUintN(width, value);
  const [half, top] = [bit(width / 2), bit(width - 1)];
  const edges = [0n, 1n, 2n, 3n, 10n, half - 1n, half, half + 1n, top - 1n, top, top + 1n];
  return {
    name: `${sign}${width}`,
    decode: (bits) => (sign === "i" ? BigInt.asIntN(width, bits) : bits),
    encode,
    edges: [...edges, -1n, -2n, -half].map(encode),
    random: fc
      .tuple(anyBits(width), fc.noBias(fc.nat(width - 1)), fc.boolean())
      .map(([bits, shift, negated]) => encode((negated ? -1n : 1n) * (bits >> BigInt(shift)))),
  };
}

function realType(width: 32 | 64, precision: number): RealType {
  const view = new DataView(new ArrayBuffer(8));
  const places = precision - 1;
  const maxExponent = 2 ** (width - precision) - 1;
  const bias = maxExponent >> 1;
  const pack = (exponent: number, fraction: bigint) => BigInt(exponent) * bit(places) + fraction;
  const ones = bit(places) - 1n;

  const signed = [
    0n,
    1n,
    pack(1, 0n),
    pack(bias, 0n),
    pack(maxExponent, -1n),
    pack(maxExponent, 0n),
  ];
  const subnormals = [3n, ones];
  const nearOne = [pack(bias - 1, 0n), pack(bias - 1, ones), pack(bias, 1n)];
  const [halfUlp, signallingNaN] = [pack(bias - precision, 0n), pack(maxExponent, 1n)];
  const exponent = fc.oneof(
    fc.nat(maxExponent),
    fc.nat(precision),
    fc.integer({ min: maxExponent - 3, max: maxExponent }),
    // Sums overlap here, and integers lie here.
    { weight: 3, arbitrary: fc.integer({ min: bias - 4, max: bias + 4 }) },
    { weight: 3, arbitrary: fc.integer({ min: bias - 8, max: bias + 64 }) },
  );

  return {
    name: `f${width}`,
    precision,
    decode(bits) {
      view.setBigUint64(0, bits);
      return width === 32 ? view.getFloat32(4) : view.getFloat64(0);
    },
    encode(value) {
      view.setBigUint64(0, 0n);
      if (width === 32) view.setFloat32(4, value);
      else view.setFloat64(0, value);
      return view.getBigUint64(0);
    },
    edges: [
      ...signed.flatMap((bits) => [bits, bits | bit(width - 1)]),
      ...[...subnormals, ...nearOne, halfUlp, signallingNaN],
    ],
    random: fc
      .tuple(fc.boolean(), fc.noBias(exponent), anyBits(places))
      .map(
        ([negative, power, fraction]) => pack(power, fraction) | (negative ? bit(width - 1) : 0n),
      ),
  };
}

export const [F32, F64] = [realType(32, 24), realType(64, 53)];
export const U32 = integerType("u", 32);
export const INTEGERS = [integerType("i", 32), U32, integerType("i", 64), integerType("u", 64)];
