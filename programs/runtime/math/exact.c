/* The functions whose results are exact, or exactly rounded. */
#define _GNU_SOURCE
#include <limits.h>
#include <math.h>

#include "../support/compose.h"
#include "extended.h"

/* Scaling by more than this takes any double out of range. */
#define MAX_SCALING 4096

double fabs(double x) {
  return with_sign(0, x);
}

double copysign(double x, double y) {
  return with_sign(is_negative(y), x);
}

double nan(const char *tag) {
  (void)tag;
  return NAN;
}

/* Integers that order as the doubles do, with -0 just below +0. */
static int64_t rank(double x) {
  return is_negative(x) ? ~magnitude_bits(x) : bits_of(x);
}

double fmax(double x, double y) {
  return is_nan(x) || (!is_nan(y) && rank(y) > rank(x)) ? y : x;
}

double fmin(double x, double y) {
  return is_nan(x) || (!is_nan(y) && rank(y) < rank(x)) ? y : x;
}

double fdim(double x, double y) {
  return x <= y ? 0 : x - y;
}

/* What to add to the bits of x for the next number towards y, which differs from it. */
static int step_towards(double x, double y) {
  return (rank(y) > rank(x)) == is_negative(x) ? -1 : 1;
}

double nextafter(double x, double y) {
  if (is_nan(x) || is_nan(y)) return x + y;
  if (x == y) return y;
  if (is_zero(x)) x = copysign(0, y);
  return double_of(bits_of(x) + step_towards(x, y));
}

float nexttowardf(float x, long double y) {
  if (is_nan(x) || is_nan(y)) return x + y;
  if (x == y) return y;
  if (is_zero(x)) x = copysign(0, y);
  return float_of((union float_bits){x}.bits + step_towards(x, y));
}

enum rounding { TOWARDS_ZERO, DOWN, UP, HALF_AWAY, HALF_EVEN };

/* Adds to the bits so that they carry into the units if the magnitude is to grow. */
ALWAYS_INLINE double to_integer(double x, enum rounding rounding) {
  int places = -unit_exponent(x), outwards = rounding == (is_negative(x) ? DOWN : UP);
  if (places <= 0) return x;
  if (places > FRACTION_BITS) {
    uint64_t least_for_one = outwards                ? 1
                             : rounding == HALF_AWAY ? bits_of(0.5)
                             : rounding == HALF_EVEN ? bits_of(0.5) + 1
                                                     : bits_of(1);
    return with_sign(is_negative(x), magnitude_bits(x) >= least_for_one ? 1.0 : 0.0);
  }
  uint64_t fraction_mask = (1ull << places) - 1, bits = bits_of(x);
  if (outwards) bits += fraction_mask;
  if (rounding == HALF_AWAY) bits += fraction_mask / 2 + 1;
  if (rounding == HALF_EVEN) bits += fraction_mask / 2 + is_odd(x);
  return double_of(bits & ~fraction_mask);
}

double trunc(double x) { return to_integer(x, TOWARDS_ZERO); }
double floor(double x) { return to_integer(x, DOWN); }
double ceil(double x) { return to_integer(x, UP); }
double round(double x) { return to_integer(x, HALF_AWAY); }
double roundeven(double x) { return to_integer(x, HALF_EVEN); }
double rint(double x) { return to_integer(x, HALF_EVEN); }
double nearbyint(double x) { return to_integer(x, HALF_EVEN); }
long lround(double x) { return to_integer(x, HALF_AWAY); }
long lrint(double x) { return to_integer(x, HALF_EVEN); }
long long llround(double x) { return to_integer(x, HALF_AWAY); }
long long llrint(double x) { return to_integer(x, HALF_EVEN); }

double modf(double x, double *whole) {
  *whole = to_integer(x, TOWARDS_ZERO);
  return with_sign(is_negative(x), is_infinite(x) ? 0 : x - *whole);
}

double scalbln(double x, long power) {
  if (!is_finite(x)) return x;
  if (power > MAX_SCALING) power = MAX_SCALING;
  if (power < -MAX_SCALING) power = -MAX_SCALING;
  return narrow(scale(widen(x), power));
}

double scalbn(double x, int power) {
  return scalbln(x, power);
}

double ldexp(double x, int power) {
  return scalbln(x, power);
}

double frexp(double x, int *power) {
  *power = 0;
  if (is_zero(x) || !is_finite(x)) return x;
  extended parts = widen(x);
  *power = parts.exponent + 1;
  return narrow(scale(parts, -*power));
}

int ilogb(double x) {
  if (is_finite(x) && !is_zero(x)) return widen(x).exponent;
  errno = EDOM;
  return is_infinite(x) ? INT_MAX : is_zero(x) ? FP_ILOGB0 : FP_ILOGBNAN;
}

double logb(double x) {
  if (is_zero(x)) return pole_error(1);
  return is_finite(x) ? widen(x).exponent : with_sign(0, x);
}

/* The estimate's first 54 bits are off by one at most. The remainder, modulo 2^64, settles it. */
double sqrt(double x) {
  if (is_zero(x)) return x;
  if (is_negative(x)) return domain_error(x);
  if (!is_finite(x)) return x;
  extended radicand = widen(x);
  int unit = (radicand.exponent >> 1) - 53;
  uint64_t estimate = to_fixed(root(radicand), -unit);
  int64_t remainder = to_fixed(radicand, -2 * unit) - estimate * estimate;
  if (remainder < 0) estimate--;
  else if ((uint64_t)remainder > 2 * estimate) estimate++;
  /* No root lies halfway between two doubles, so rounding needs no sticky bit. */
  return double_of(__composedf(0, (estimate + 1) >> 1, unit + 1));
}

/* |x| modulo |y|, and the low bits of the quotient, for a finite x and a y that is not zero. */
OUT_OF_LINE extended reduce_modulo(double x, double y, unsigned *quotient) {
  enum { SPARE_BITS = 63 - FRACTION_BITS };
  *quotient = 0;
  if (magnitude_bits(x) < magnitude_bits(y)) return absolute(widen(x));
  uint64_t rest = whole_significand(x), divisor = whole_significand(y);
  int gap = unit_exponent(x) - unit_exponent(y);
  do {
    int shift = gap < SPARE_BITS ? gap : SPARE_BITS;
    uint64_t digit = (rest << shift) / divisor;
    rest = (rest << shift) - digit * divisor;
    *quotient = (*quotient << shift) + digit;
    gap -= shift;
  } while (gap > 0);
  return make(0, rest, unit_exponent(y));
}

static int has_remainder(double x, double y) {
  return is_finite(x) && !is_zero(y) && !is_nan(y);
}

double fmod(double x, double y) {
  unsigned quotient;
  if (!has_remainder(x, y)) return domain_error(is_nan(x) ? x : y);
  return with_sign(is_negative(x), narrow(reduce_modulo(x, y, &quotient)));
}

double remquo(double x, double y, int *low_bits) {
  unsigned quotient;
  *low_bits = 0;
  if (!has_remainder(x, y)) return domain_error(is_nan(x) ? x : y);
  if (is_infinite(y)) return x;
  extended rest = reduce_modulo(x, y, &quotient), half = scale(absolute(widen(y)), -1);
  if (is_smaller(half, rest) || (quotient & 1 && !is_smaller(rest, half))) {
    rest = subtract(rest, scale(half, 1));
    quotient++;
  }
  *low_bits = is_negative(x) != is_negative(y) ? -(quotient & 7) : quotient & 7;
  return narrow(is_negative(x) ? negate(rest) : rest);
}

double remainder(double x, double y) {
  int low_bits;
  return remquo(x, y, &low_bits);
}

/* A term of a fused multiply-add: (high * 2^64 + low) * 2^exponent. */
struct term {
  uint64_t high, low;
  int exponent, negative;
};

/* Raises the exponent, and keeps a sticky bit for what is shifted out. */
OUT_OF_LINE void align_term(struct term *term, int exponent) {
  int shift = exponent - term->exponent;
  term->exponent = exponent;
  if (shift >= 64) {
    term->low = STICKY_SHIFT(term->high, shift - 64) | (term->low != 0);
    term->high = 0;
  } else if (shift > 0) {
    term->low = term->high << (64 - shift) | STICKY_SHIFT(term->low, shift);
    term->high >>= shift;
  }
}

/* x y + z for finite operands, in the form that compose.h asks for, with the magnitude in `low`. */
OUT_OF_LINE struct term fuse(double x, double y, double z) {
  extended a = widen(x), b = widen(y), c = widen(z);
  /* Both terms leave the top bit free for a carry. */
  struct product product = multiply_64(a.significand, b.significand >> 1);
  int negative = a.negative ^ b.negative;
  struct term p = {product.high, product.low, a.exponent + b.exponent - 125, negative};
  struct term q = {c.significand >> 1, 0, c.exponent - 126, c.negative};
  if (p.exponent < q.exponent) align_term(&p, q.exponent);
  else align_term(&q, p.exponent);

  int p_is_larger = p.high > q.high || (p.high == q.high && p.low > q.low);
  struct term sum = p_is_larger ? p : q, other = p_is_larger ? q : p;
  if (p.negative == q.negative) {
    sum.low += other.low;
    sum.high += other.high + (sum.low < other.low);
  } else {
    sum.high -= other.high + (sum.low < other.low);
    sum.low -= other.low;
  }
  if (sum.high) align_term(&sum, sum.exponent + 64 - LEADING_ZEROS(sum.high));
  if (sum.low == 0) sum.negative = p.negative && q.negative;
  return sum;
}

double fma(double x, double y, double z) {
  if (!is_finite(x) || !is_finite(y)) return x * y + z;
  if (!is_finite(z)) return z;
  struct term sum = fuse(x, y, z);
  return double_of(__composedf(sum.negative, sum.low, sum.exponent));
}

/* Going by way of a double would round twice. */
float fmaf(float x, float y, float z) {
  if (!is_finite(x) || !is_finite(y) || !is_finite(z)) return fma(x, y, z);
  struct term sum = fuse(x, y, z);
  return float_of(__composesf(sum.negative, sum.low, sum.exponent));
}
