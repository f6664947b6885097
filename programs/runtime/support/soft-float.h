/*
 * IEEE 754 arithmetic on bit patterns, rounding to nearest even, written once for both formats.
 * The file that includes this defines `bits_t`, FRACTION_BITS and NAME(before, after), which puts
 * the format's two letters into a name.
 *
 * A finite number is worked on as a biased exponent and a significand with its leading one just
 * below the top bit. That leaves room for a carry above, and for GUARD_BITS below.
 */
#include "compose.h"
#include "integer.h"

#define WIDTH WIDTH_OF(bits_t)
#define GUARD_BITS (WIDTH - 2 - FRACTION_BITS)
#define MAX_EXPONENT ((1 << (WIDTH - 1 - FRACTION_BITS)) - 1)
#define BIAS (MAX_EXPONENT / 2)

#define BIT(index) ((bits_t)1 << (index))
#define SIGN BIT(WIDTH - 1)
#define LEADING_ONE BIT(FRACTION_BITS)
#define QUIET BIT(FRACTION_BITS - 1)
#define INFINITE ((bits_t)MAX_EXPONENT << FRACTION_BITS)
#define INVALID (INFINITE | QUIET)

struct unpacked {
  int exponent;
  bits_t significand; /* Its leading one is LEADING_ONE. */
};

ALWAYS_INLINE bits_t magnitude_of(bits_t a) {
  return a & ~SIGN;
}

ALWAYS_INLINE int exponent_of(bits_t a) {
  return (int)(a >> FRACTION_BITS) & MAX_EXPONENT;
}

ALWAYS_INLINE bits_t fraction_of(bits_t a) {
  return a & (LEADING_ONE - 1);
}

ALWAYS_INLINE int is_nan(bits_t a) {
  return magnitude_of(a) > INFINITE;
}

ALWAYS_INLINE int is_normal_exponent(int exponent) {
  return (unsigned)(exponent - 1) < MAX_EXPONENT - 1;
}

ALWAYS_INLINE int are_normal(bits_t a, bits_t b) {
  return is_normal_exponent(exponent_of(a)) & is_normal_exponent(exponent_of(b));
}

ALWAYS_INLINE struct unpacked unpack_normal(bits_t a) {
  return (struct unpacked){exponent_of(a), fraction_of(a) | LEADING_ONE};
}

/* Of a finite number other than zero. A subnormal gets an exponent below 1. */
ALWAYS_INLINE struct unpacked unpack(bits_t a) {
  if (exponent_of(a) != 0) return unpack_normal(a);
  int shift = LEADING_ZEROS(fraction_of(a)) - (GUARD_BITS + 1);
  return (struct unpacked){1 - shift, fraction_of(a) << shift};
}

/* The leading one, and any carry from rounding, add themselves to the exponent field. */
ALWAYS_INLINE bits_t pack_in_range(bits_t sign, int exponent, bits_t significand) {
  uint32_t just_under_half = (1 << (GUARD_BITS - 1)) - 1;
  uint32_t odd = (uint32_t)significand >> GUARD_BITS & 1;
  bits_t rounded = (significand + (just_under_half + odd)) >> GUARD_BITS;
  return (sign | (bits_t)(exponent - 1) << FRACTION_BITS) + rounded;
}

OUT_OF_LINE bits_t pack_out_of_range(bits_t sign, int exponent, bits_t significand) {
  if (exponent > 0) return sign | INFINITE;
  return pack_in_range(sign, 1, STICKY_SHIFT(significand, 1 - exponent));
}

ALWAYS_INLINE bits_t pack(bits_t sign, int exponent, bits_t significand) {
  if (RARELY(!is_normal_exponent(exponent))) return pack_out_of_range(sign, exponent, significand);
  return pack_in_range(sign, exponent, significand);
}

/* For a significand that may have carried into the top bit. */
ALWAYS_INLINE bits_t pack_with_carry(bits_t sign, int exponent, bits_t significand) {
  int carry = significand >> (WIDTH - 1);
  return pack(sign, exponent + carry, carry ? significand >> 1 | (significand & 1) : significand);
}

ALWAYS_INLINE bits_t pass_on_nan(bits_t a, bits_t b) {
  return (is_nan(a) ? a : b) | QUIET;
}

__attribute__((noinline)) bits_t NAME(add, 3)(bits_t a, bits_t b) {
  int swap = magnitude_of(a) < magnitude_of(b);
  bits_t large = swap ? b : a, small = swap ? a : b;
  int subtracting = (a ^ b) >> (WIDTH - 1);
  struct unpacked x = unpack_normal(large), y = unpack_normal(small);
  if (RARELY(!are_normal(a, b))) {
    if (is_nan(large)) return pass_on_nan(a, b);
    if (x.exponent == MAX_EXPONENT) return (a ^ b) == SIGN ? INVALID : large;
    if (magnitude_of(small) == 0) return magnitude_of(large) == 0 ? a & b : large;
    /* Two subnormals add as integers, and one has the scale of exponent 1. */
    if (x.exponent == 0) {
      if ((a ^ b) == SIGN) return 0;
      return subtracting ? large - magnitude_of(small) : large + magnitude_of(small);
    }
    y = (struct unpacked){1, fraction_of(small)};
  }

  bits_t sum = x.significand << GUARD_BITS, addend = y.significand << GUARD_BITS;
  int gap = x.exponent - y.exponent;
  if (gap > WIDTH - 1) gap = WIDTH - 1;
  addend = STICKY_SHIFT(addend, gap);
  if (!subtracting) return pack_with_carry(large & SIGN, x.exponent, sum + addend);

  sum -= addend;
  if (RARELY(sum == 0)) return 0;
  int cancelled = LEADING_ZEROS(sum) - 1;
  return pack(large & SIGN, x.exponent - cancelled, sum << cancelled);
}

bits_t NAME(sub, 3)(bits_t a, bits_t b) {
  return NAME(add, 3)(a, b ^ SIGN);
}

/* The upper half of the product, with a sticky bit for the lower. */
ALWAYS_INLINE bits_t multiply_sticky(bits_t a, bits_t b) {
  if (WIDTH == 32) return multiply_32(a, b) >> 32 | ((uint32_t)multiply_32(a, b) != 0);
  struct product product = multiply_64(a, b);
  return product.high | (product.low != 0);
}

bits_t NAME(mul, 3)(bits_t a, bits_t b) {
  bits_t sign = (a ^ b) & SIGN;
  struct unpacked x = unpack_normal(a), y = unpack_normal(b);
  if (RARELY(!are_normal(a, b))) {
    int has_zero = magnitude_of(a) == 0 || magnitude_of(b) == 0;
    if (x.exponent == MAX_EXPONENT || y.exponent == MAX_EXPONENT) {
      if (is_nan(a) || is_nan(b)) return pass_on_nan(a, b);
      return has_zero ? INVALID : sign | INFINITE;
    }
    if (has_zero) return sign;
    x = unpack(a), y = unpack(b);
  }
  bits_t product =
      multiply_sticky(x.significand << (GUARD_BITS + 1), y.significand << (GUARD_BITS + 1));
  return pack_with_carry(sign, x.exponent + y.exponent - BIAS, product);
}

/*
 * Long division, with one large digit for each 32 bits of the format. A digit is estimated with
 * the reciprocal and may be one too low. The next digit makes up for that, and the last is
 * corrected. The remainder stays under twice the divisor, so it can be found modulo 2^WIDTH.
 */
ALWAYS_INLINE bits_t divide_sticky(bits_t remainder, bits_t divisor) {
  enum { DIGITS = WIDTH / 32, DIGIT_BITS = (FRACTION_BITS + 2) / DIGITS };
  uint32_t inverse = reciprocal(divisor << (GUARD_BITS + 1) >> (WIDTH - 32));
  bits_t quotient = 0;
  for (int i = 0; i < DIGITS; i++) {
    uint32_t head = remainder << GUARD_BITS >> (WIDTH - 32);
    uint32_t digit = multiply_32(head, inverse) >> (62 - DIGIT_BITS);
    remainder = (remainder << DIGIT_BITS) - digit * divisor;
    quotient = (quotient << DIGIT_BITS) + digit;
  }
  int inexact = remainder != 0 && remainder != divisor;
  return (quotient + (remainder >= divisor)) << (WIDTH - 2 - DIGITS * DIGIT_BITS) | inexact;
}

bits_t NAME(div, 3)(bits_t a, bits_t b) {
  bits_t sign = (a ^ b) & SIGN;
  struct unpacked x = unpack_normal(a), y = unpack_normal(b);
  if (RARELY(!are_normal(a, b))) {
    if (is_nan(a) || is_nan(b)) return pass_on_nan(a, b);
    int to_infinity = x.exponent == MAX_EXPONENT || magnitude_of(b) == 0;
    int to_zero = y.exponent == MAX_EXPONENT || magnitude_of(a) == 0;
    if (to_infinity) return to_zero ? INVALID : sign | INFINITE;
    if (to_zero) return sign;
    x = unpack(a), y = unpack(b);
  }
  int below_one = x.significand < y.significand;
  bits_t quotient = divide_sticky(below_one ? x.significand << 1 : x.significand, y.significand);
  return pack(sign, x.exponent - y.exponent + BIAS - below_one, quotient);
}

int NAME(unord, 2)(bits_t a, bits_t b) {
  return is_nan(a) | is_nan(b);
}

/* Zero if the two are equal. */
int NAME(eq, 2)(bits_t a, bits_t b) {
  return is_nan(a) | ((a != b) & (magnitude_of(a | b) != 0));
}

/* Has the sign of a - b, and is positive if either is a NaN. */
ALWAYS_INLINE int compare(bits_t a, bits_t b) {
  int order = (a > b) - (a < b);
  if ((a | b) & SIGN) order = -order;
  if (magnitude_of(a | b) == 0) order = 0;
  return NAME(unord, 2)(a, b) ? 1 : order;
}

int NAME(lt, 2)(bits_t a, bits_t b) {
  return compare(a, b);
}

int NAME(le, 2)(bits_t a, bits_t b) {
  return compare(a, b);
}

/* Conversions to integers truncate. C leaves the rest undefined; here it saturates. */
#define DEFINE_FIX(mode, bits)                                                            \
  ALWAYS_INLINE uint##bits##_t truncate_##bits(bits_t a, uint##bits##_t limit) {          \
    int power = exponent_of(a) - BIAS;                                                    \
    if (power < 0) return 0;                                                              \
    if (power >= bits) return limit;                                                      \
    uint64_t aligned = (uint64_t)unpack_normal(a).significand << (63 - FRACTION_BITS);    \
    uint##bits##_t whole = (uint##bits##_t)(aligned >> (64 - bits)) >> (bits - 1 - power); \
    return whole < limit ? whole : limit;                                                 \
  }                                                                                       \
  int##bits##_t NAME(fix, mode)(bits_t a) {                                               \
    int negative = a >> (WIDTH - 1);                                                      \
    uint##bits##_t whole = truncate_##bits(a, (uint##bits##_t)INT##bits##_MAX + negative); \
    return negative ? -whole : whole;                                                     \
  }                                                                                       \
  uint##bits##_t NAME(fixuns, mode)(bits_t a) {                                           \
    return a & SIGN ? 0 : truncate_##bits(a, UINT##bits##_MAX);                           \
  }

DEFINE_FIX(si, 32)
DEFINE_FIX(di, 64)

/* `aligned` has its top bit set, and that bit is worth 2^power. */
ALWAYS_INLINE bits_t pack_aligned(int negative, uint64_t aligned, int power) {
  return pack(negative ? SIGN : 0, power + BIAS, STICKY_SHIFT(aligned, 65 - WIDTH));
}

__attribute__((noinline)) bits_t NAME(compose, )(int negative, uint64_t magnitude, int exponent) {
  if (magnitude == 0) return negative ? SIGN : 0;
  int zeros = LEADING_ZEROS(magnitude);
  return pack_aligned(negative, magnitude << zeros, exponent + 63 - zeros);
}

ALWAYS_INLINE bits_t from_word(int negative, uint32_t magnitude) {
  if (magnitude == 0) return 0;
  int zeros = LEADING_ZEROS(magnitude);
  return pack_aligned(negative, (uint64_t)(magnitude << zeros) << 32, 31 - zeros);
}

bits_t NAME(floatsi, )(int32_t value) {
  return from_word(value < 0, value < 0 ? -(uint32_t)value : (uint32_t)value);
}

bits_t NAME(floatunsi, )(uint32_t value) {
  return from_word(0, value);
}

bits_t NAME(floatdi, )(int64_t value) {
  return NAME(compose, )(value < 0, value < 0 ? -(uint64_t)value : (uint64_t)value, 0);
}

bits_t NAME(floatundi, )(uint64_t value) {
  return NAME(compose, )(0, value, 0);
}
