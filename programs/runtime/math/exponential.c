/* Exponentials, logarithms, powers and the hyperbolic functions. */
#define _GNU_SOURCE
#include <math.h>

#include "extended.h"

#define LOG2_E ((extended){0xb8aa3b295c17f0bc, 0, 0})
#define LOG10_E ((extended){0xde5bd8a937287195, -2, 0})

/* ln 2 * 2^96, truncated, in two parts. */
#define LN2_HIGH 0xb17217f7d1cf79abu
#define LN2_LOW 0xc9e3b398u

/* From 2^this on, e^x is so far out of range that no factor we use brings it back. */
#define HUGE_ARGUMENT 12

#define EXP_TERMS 14
#define LOG_TERMS 11

/* A number as the sum of two, to more than 64 bits. */
struct pair {
  extended head, tail;
};

/* e^r - 1 = r (1 + r/2! + r^2/3! + ...), for |r| up to about (ln 2) / 2. */
static extended small_expm1(extended r) {
  return multiply(r, series(r, __inverse_factorials + 1, 1, EXP_TERMS));
}

/* e^x = 2^n e^r, where r = x - n ln 2. As |r| < 1/2, it is enough to find r modulo 1. */
extended __extended_exp(extended head, extended tail) {
  if (head.exponent >= HUGE_ARGUMENT) {
    return POWER_OF_TWO(head.negative ? -(2 << HUGE_ARGUMENT) : 2 << HUGE_ARGUMENT);
  }
  int32_t rough = to_fixed(head, 16) + to_fixed(tail, 16);
  int n = ((int64_t)rough * (int32_t)to_fixed(LOG2_E, 30) + (1ll << 45)) >> 46;
  uint64_t multiple = n * LN2_HIGH + ((int64_t)n * LN2_LOW >> 32);
  extended r = from_fixed((uint64_t)to_fixed(head, 64) + to_fixed(tail, 64) - multiple, 64);
  return scale(series(r, __inverse_factorials, 1, EXP_TERMS + 1), n);
}

static extended exponential(extended x) {
  return __extended_exp(x, ZERO);
}

OUT_OF_LINE extended exponential_minus_one(extended x) {
  return x.exponent < -2 ? small_expm1(x) : subtract(exponential(x), ONE);
}

/* ln(1 + r) - r = -r^2 (1/2 - r/3 + ...), for |r| up to 1/47. */
OUT_OF_LINE extended log_correction(extended r) {
  return negate(multiply(square(r), series(negate(r), __inverse_integers + 1, 1, LOG_TERMS)));
}

#define FIRST_STEP 24
#define HIGH_PLACES 52
#define LOW_PLACES 83

/*
 * Step j, from 24 to 48, serves the m nearest to j / 32. Its `inverse` is 2^15 / j, rounded, and
 * high * 2^-52 + low * 2^-83 is ln(2^10 / inverse), truncated.
 */
static const struct step {
  int64_t high;
  int32_t low, inverse;
} steps[] = {
    {-0x499587c4ce18c, 0x5bbcc82a, 1365}, {-0x3f4038776af98, 0x3ee3f5c3, 1311},
    {-0x3517d9f9105e4, 0x73d186f2, 1260}, {-0x2b92800eb2e58, 0x6ca46691, 1214},
    {-0x221f1c844a737, 0x6ce10ce5, 1170}, {-0x19375e55595ee, 0x11e463f9, 1130},
    {-0x1075983598e48, 0x767f25ac, 1092}, {-0x081eaec2f39f8, 0x43b4f896, 1057},
    {0x0000000000000, 0x00000000, 1024}, {0x07dea6c59e0a1, 0x2b649c6f, 993},
    {0x0f7518e0035c3, 0x6ec1b036, 964}, {0x1700d30aeac0e, 0x07a36a67, 936},
    {0x1e3707ee30487, 0x5a1399d9, 910}, {0x250ea77823574, 0x4a71ac98, 886},
    {0x2c1662016128e, 0x5d49b3b8, 862}, {0x32b4b5b9ee02f, 0x722858a0, 840},
    {0x392ff00f3a89d, 0x4586a31b, 819}, {0x3f84317cc414b, 0x5d2378e7, 799},
    {0x45ad732eb3edc, 0x6b37de94, 780}, {0x4ba78af3848a1, 0x40304a34, 762},
    {0x516e30285f7c4, 0x6edf182f, 745}, {0x5756f77d657cb, 0x74d5f75b, 728},
    {0x5d0761db19eec, 0x2c252771, 712}, {0x627acebd0ca1d, 0x0b030791, 697},
    {0x67ac91b2d3ba8, 0x25ce9e72, 683},
};

/*
 * With x = 2^k m for m in [3/4, 3/2), and c near 1 / m: ln x = k ln 2 - ln c + ln(1 + r), where
 * r = m c - 1 is exact. The result is good to 68 bits, which `pow` needs.
 */
OUT_OF_LINE struct pair precise_log(extended x) {
  int halved = x.significand >> 62 == 3, k = x.exponent + halved;
  uint32_t sixty_fourths = x.significand >> (57 + halved);
  const struct step *step = &steps[(sixty_fourths + 1) / 2 - FIRST_STEP];
  /* In units of 2^-68. Being a multiple of 2^64 of those, the 1 drops out. */
  struct product m_c = multiply_64(x.significand, step->inverse);
  int64_t r = m_c.high << (59 - halved) | m_c.low >> (5 + halved);
  extended ratio = from_fixed(r, 68), correction = log_correction(ratio);

  int64_t high = k * (int64_t)(LN2_HIGH >> 12) + step->high;
  if (high == 0) return (struct pair){ratio, correction};
  int64_t low = k * (int64_t)((LN2_HIGH & 0xfff) << 19 | LN2_LOW >> 13) + step->low;
  high += r >> 16;
  low += (r & 0xffff) << 15;
  return (struct pair){from_fixed(high, HIGH_PLACES), add(from_fixed(low, LOW_PLACES), correction)};
}

__attribute__((noinline)) extended __extended_log(extended x) {
  struct pair log = precise_log(x);
  return add(log.head, log.tail);
}

OUT_OF_LINE extended log_of_one_plus(extended x) {
  return x.exponent < -6 ? add(x, log_correction(x)) : __extended_log(add(ONE, x));
}

/* e^(y ln x). Cut to 11 bits, the head of the logarithm makes an exact product with a double. */
__attribute__((noinline)) extended __extended_power(extended x, extended y) {
  struct pair log = precise_log(x);
  extended head = shorten(add(log.head, log.tail), 11);
  extended tail = add(subtract(log.head, head), log.tail);
  return __extended_exp(multiply(y, head), multiply(y, tail));
}

/* The value at a NaN or an infinity of a function that is `lowest` at minus infinity. */
static double at_the_ends(double x, double lowest) {
  return is_infinite(x) && is_negative(x) ? lowest : x;
}

double exp(double x) {
  return is_finite(x) ? narrow(exponential(widen(x))) : at_the_ends(x, 0);
}

double exp2(double x) {
  return is_finite(x) ? narrow(__extended_power(TWO, widen(x))) : at_the_ends(x, 0);
}

double exp10(double x) {
  return is_finite(x) ? narrow(__extended_power(from_integer(10), widen(x))) : at_the_ends(x, 0);
}

double expm1(double x) {
  return is_finite(x) ? narrow(exponential_minus_one(widen(x))) : at_the_ends(x, -1);
}

/* Whether x is finite, positive and not 1. */
static int has_ordinary_log(double x) {
  return bits_of(x) - 1 < INFINITY_BITS - 1 && bits_of(x) != bits_of(1);
}

static double special_log(double x) {
  if (bits_of(x) == bits_of(1)) return 0;
  return is_zero(x) ? pole_error(1) : is_negative(x) ? domain_error(x) : x;
}

double log(double x) {
  return has_ordinary_log(x) ? narrow(__extended_log(widen(x))) : special_log(x);
}

double log2(double x) {
  return has_ordinary_log(x) ? narrow(multiply(__extended_log(widen(x)), LOG2_E)) : special_log(x);
}

double log10(double x) {
  return has_ordinary_log(x) ? narrow(multiply(__extended_log(widen(x)), LOG10_E)) : special_log(x);
}

double log1p(double x) {
  if (is_zero(x)) return x;
  if (bits_of(x) == bits_of(-1)) return pole_error(1);
  if (bits_of(x) > bits_of(-1) || !is_finite(x)) return special_log(x);
  return narrow(log_of_one_plus(widen(x)));
}

double pow(double x, double y) {
  if (is_zero(y) || bits_of(x) == bits_of(1)) return 1;
  if (is_nan(x) || is_nan(y)) return is_nan(x) ? x : y;
  int grows = (magnitude_bits(x) > bits_of(1)) != is_negative(y);
  if (is_infinite(y)) return bits_of(x) == bits_of(-1) ? 1 : grows ? INFINITY : 0;

  int negative = is_negative(x) && is_integer(y) && is_odd(y);
  if (is_zero(x) && grows) return pole_error(negative);
  if (is_zero(x) || is_infinite(x)) return with_sign(negative, grows ? INFINITY : 0);
  if (is_negative(x) && !is_integer(y)) return domain_error(x);
  /* The commonest power by far, and one product gives it. */
  if (bits_of(y) == bits_of(2)) return narrow(square(widen(x)));
  return narrow(signed_as(negative, __extended_power(absolute(widen(x)), widen(y))));
}

/* Takes out a power of 8 first, so that the logarithm is small. */
double cbrt(double x) {
  if (is_zero(x) || !is_finite(x)) return x;
  extended m = absolute(widen(x));
  int third = m.exponent / 3;
  extended log = __extended_log(scale(m, -3 * third));
  return with_sign(is_negative(x), narrow(scale(exponential(divide(log, from_integer(3))), third)));
}

/* (t + t / (t + 1)) / 2, where t = e^|x| - 1 */
double sinh(double x) {
  if (!is_finite(x)) return x;
  extended t = exponential_minus_one(absolute(widen(x)));
  return with_sign(is_negative(x), narrow(scale(add(t, divide(t, add(t, ONE))), -1)));
}

double cosh(double x) {
  if (!is_finite(x)) return with_sign(0, x);
  extended e = exponential(absolute(widen(x)));
  return narrow(scale(add(e, divide(ONE, e)), -1));
}

/* t / (t + 2), where t = e^|2x| - 1 */
double tanh(double x) {
  if (is_nan(x)) return x;
  extended t = exponential_minus_one(scale(absolute(widen(x)), 1));
  return with_sign(is_negative(x), narrow(divide(t, add(t, TWO))));
}

/* ln(1 + |x| + x^2 / (1 + sqrt(1 + x^2))) */
double asinh(double x) {
  if (is_zero(x) || !is_finite(x)) return x;
  extended a = absolute(widen(x)), a2 = square(a);
  extended excess = add(a, divide(a2, add(ONE, root(add(ONE, a2)))));
  return with_sign(is_negative(x), narrow(log_of_one_plus(excess)));
}

/* ln(1 + t + sqrt(t (t + 2))), where t = x - 1 */
double acosh(double x) {
  if (is_negative(x) || bits_of(x) < bits_of(1)) return domain_error(x);
  if (bits_of(x) == bits_of(1)) return 0;
  if (!is_finite(x)) return x;
  extended t = subtract(widen(x), ONE);
  return narrow(log_of_one_plus(add(t, root(multiply(t, add(t, TWO))))));
}

/* ln(1 + 2 |x| / (1 - |x|)) / 2 */
double atanh(double x) {
  if (magnitude_bits(x) > bits_of(1)) return domain_error(x);
  if (magnitude_bits(x) == bits_of(1)) return pole_error(is_negative(x));
  extended a = absolute(widen(x)), excess = divide(scale(a, 1), subtract(ONE, a));
  return with_sign(is_negative(x), narrow(scale(log_of_one_plus(excess), -1)));
}
