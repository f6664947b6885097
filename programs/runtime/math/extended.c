/* Arithmetic on extended numbers. An operation errs by a few units of 2^-63 at most. */
#include "extended.h"

#include "../support/compose.h"

const uint64_t __inverse_factorials[] = {
    FRACTION(1, 1), FRACTION(1, 1),
    FRACTION(1, 2), FRACTION(1, 6),
    FRACTION(1, 24), FRACTION(1, 120),
    FRACTION(1, 720), FRACTION(1, 5040),
    FRACTION(1, 40320), FRACTION(1, 362880),
    FRACTION(1, 3628800), FRACTION(1, 39916800),
    FRACTION(1, 479001600), FRACTION(1, 6227020800),
    FRACTION(1, 87178291200), FRACTION(1, 1307674368000),
    FRACTION(1, 20922789888000), FRACTION(1, 355687428096000),
    FRACTION(1, 6402373705728000), FRACTION(1, 121645100408832000),
};

const uint64_t __inverse_integers[] = {
    FRACTION(1, 1), FRACTION(1, 2), FRACTION(1, 3), FRACTION(1, 4), FRACTION(1, 5),
    FRACTION(1, 6), FRACTION(1, 7), FRACTION(1, 8), FRACTION(1, 9), FRACTION(1, 10),
    FRACTION(1, 11), FRACTION(1, 12), FRACTION(1, 13), FRACTION(1, 14), FRACTION(1, 15),
};

ALWAYS_INLINE extended normalise(int negative, uint64_t magnitude, int exponent) {
  if (RARELY(magnitude == 0)) return signed_as(negative, ZERO);
  int zeros = LEADING_ZEROS(magnitude);
  return (extended){magnitude << zeros, exponent + 63 - zeros, negative};
}

extended make(int negative, uint64_t magnitude, int exponent) {
  return normalise(negative, magnitude, exponent);
}

extended widen(double x) {
  return normalise(is_negative(x), whole_significand(x), unit_exponent(x));
}

double narrow(extended x) {
  double result = double_of(__composedf(x.negative, x.significand, x.exponent - 63));
  if (RARELY(is_infinite(result) || (is_zero(result) && x.significand))) errno = ERANGE;
  return result;
}

extended add(extended a, extended b) {
  int swap = is_smaller(a, b);
  extended large = swap ? b : a, small = swap ? a : b;
  int gap = large.exponent - small.exponent;
  uint64_t addend = gap < 64 ? small.significand >> gap : 0;
  if (a.negative != b.negative) {
    return normalise(large.negative, large.significand - addend, large.exponent - 63);
  }
  uint64_t sum = large.significand + addend;
  int carry = sum < addend;
  return (extended){carry ? 1ull << 63 | sum >> 1 : sum, large.exponent + carry, large.negative};
}

/* Exact if the product has 64 significant bits at most. */
extended multiply(extended a, extended b) {
  struct product product = multiply_64(a.significand, b.significand);
  int negative = a.negative ^ b.negative, carry = product.high >> 63;
  if (RARELY(product.high == 0)) return signed_as(negative, ZERO);
  uint64_t significand = carry ? product.high : product.high << 1 | product.low >> 63;
  return (extended){significand, a.exponent + b.exponent + carry, negative};
}

/* The upper 64 bits of the product. */
ALWAYS_INLINE uint64_t multiply_64_32(uint64_t a, uint32_t b) {
  return multiply_32(a >> 32, b) + (multiply_32(a, b) >> 32);
}

/* With r near 1 / b and e = 1 - b r, which is about 2^-29, the quotient is a r (1 + e + e^2). */
extended divide(extended a, extended b) {
  uint32_t r = reciprocal(b.significand >> 32);
  uint64_t e = -(multiply_64_32(b.significand, r) << 1); /* In units of 2^-64. */
  e += multiply_32(e >> 16, e >> 16) >> 32;
  uint64_t quotient = multiply_64_32(a.significand, r);
  quotient += multiply_64(quotient, e).high;
  return normalise(a.negative ^ b.negative, quotient, a.exponent - b.exponent - 63);
}

/* Seed i is 2^7 / sqrt(m), rounded, for m = (i + 8.5) / 32. */
static const uint8_t root_seeds[] = {
    248, 235, 223, 214, 205, 197, 190, 184, 178, 173, 168, 164,
    160, 156, 153, 149, 146, 143, 141, 138, 136, 133, 131, 129,
};

/*
 * Brings x into [1/4, 1) as m. Newton's step y (3 - m y^2) / 2 then makes y = 1 / sqrt(m) good to
 * 29 bits, s = m y is the root to as many, and s + (m - s^2) y / 2 doubles them.
 */
extended root(extended x) {
  if (x.significand == 0) return x;
  int odd = x.exponent & 1;
  uint64_t m = odd ? x.significand : x.significand >> 1;
  uint32_t head = m >> 32;
  uint32_t y = (uint32_t)root_seeds[(head >> 27) - 8] << 23; /* In units of 2^-30. */
  for (int step = 0; step < 3; step++) {
    uint32_t m_y_y = multiply_32(multiply_32(head, y) >> 32, y) >> 30;
    y = multiply_32(y, (3u << 30) - m_y_y) >> 31;
  }
  uint32_t s = multiply_32(head, y) >> 31; /* In units of 2^-31. */
  int32_t error = (int64_t)((m >> 2) - multiply_32(s, s)) >> 5; /* In units of 2^-57. */
  uint64_t sum = ((uint64_t)s << 32) + ((int64_t)error * y >> 25);
  return normalise(0, sum, (x.exponent >> 1) - 62);
}

/* Horner's rule in fixed point. A product leaves out its lowest part, worth one unit at most. */
extended series(extended x, const uint64_t *coefficients, int stride, int count) {
  uint64_t factor = to_fixed(absolute(x), 64), sum = coefficients[(count - 1) * stride];
  for (int n = count - 2; n >= 0; n--) {
    uint64_t term = multiply_64_32(sum, factor >> 32) + (multiply_32(sum >> 32, factor) >> 32);
    sum = x.negative ? coefficients[n * stride] - term : coefficients[n * stride] + term;
  }
  return normalise(0, sum, -63);
}
