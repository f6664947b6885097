/*
 * Numbers with 64 significant bits and an exponent that never overflows.
 *
 * The cores have no floating-point unit, so these are both quicker and more precise than doubles.
 * A function is worked out in them by its plain formula, with 11 bits to spare, and rounded once.
 * Every series is Taylor's or Stirling's, cut off where its terms fall below 2^-60.
 */
#ifndef EXTENDED_H
#define EXTENDED_H

#include <errno.h>

#include "../support/double.h"
#include "../support/integer.h"

/* The value significand * 2^(exponent - 63). The significand has its top bit set, or is zero. */
typedef struct {
  uint64_t significand;
  int exponent;
  int negative;
} extended;

/* Zero has this exponent, so that it needs no case of its own. */
#define ZERO_EXPONENT (-(1 << 24))

#define POWER_OF_TWO(exponent) ((extended){1ull << 63, exponent, 0})
#define ZERO ((extended){0, ZERO_EXPONENT, 0})
#define HALF POWER_OF_TWO(-1)
#define ONE POWER_OF_TWO(0)
#define TWO POWER_OF_TWO(1)

/* A constant is its value times 2^(63 - exponent), rounded to the nearest integer. */
#define PI ((extended){0xc90fdaa22168c235, 1, 0})

/* A coefficient of a series: numerator / denominator, in units of 2^-63. */
#define FRACTION(numerator, denominator) ((1ull << 63) / (denominator) * (numerator))

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* The value magnitude * 2^exponent. */
extended __extended_make(int negative, uint64_t magnitude, int exponent);

/* An infinity becomes 2^1024. */
extended __extended_widen(double x);

/* Rounds to a double. Sets errno if that overflows, or vanishes. */
double __extended_narrow(extended x);

extended __extended_add(extended a, extended b);
extended __extended_multiply(extended a, extended b);
extended __extended_divide(extended a, extended b);

/* Of the magnitude, and good to 57 bits. */
extended __extended_root(extended x);

/*
 * The sum of coefficients[n * stride] x^n, over `count` terms, for |x| < 1. The coefficients are in
 * units of 2^-63, and every tail of the series must lie between 0 and 2.
 */
extended __extended_series(extended x, const uint64_t *coefficients, int stride, int count);

/* Entry n is 1/n!, and 1/(n + 1). */
extern const uint64_t __inverse_factorials[20], __inverse_integers[15];

/* e^(head + tail), where the sum may have more bits than one number holds. */
extended __extended_exp(extended head, extended tail);

/* Of a positive x. */
extended __extended_log(extended x);
extended __extended_power(extended x, extended y);

/* For |x| up to pi/4. */
extended __extended_sine(extended x);
extended __extended_cosine(extended x);

#define make __extended_make
#define widen __extended_widen
#define narrow __extended_narrow
#define add __extended_add
#define multiply __extended_multiply
#define divide __extended_divide
#define root __extended_root
#define series __extended_series

static inline extended signed_as(int negative, extended x) {
  return (extended){x.significand, x.exponent, negative};
}

static inline extended absolute(extended x) {
  return signed_as(0, x);
}

static inline extended negate(extended x) {
  return signed_as(!x.negative, x);
}

/* x * 2^power */
static inline extended scale(extended x, int power) {
  return (extended){x.significand, x.exponent + power, x.negative};
}

static inline extended subtract(extended a, extended b) {
  return add(a, negate(b));
}

static inline extended square(extended x) {
  return multiply(x, x);
}

static inline int is_smaller(extended a, extended b) {
  return a.exponent < b.exponent || (a.exponent == b.exponent && a.significand < b.significand);
}

/* Keeps the first `bits` significant bits. */
static inline extended shorten(extended x, int bits) {
  return (extended){x.significand >> (64 - bits) << (64 - bits), x.exponent, x.negative};
}

/* The value units * 2^-places. */
static inline extended from_fixed(int64_t units, int places) {
  return make(units < 0, units < 0 ? -(uint64_t)units : (uint64_t)units, -places);
}

static inline extended from_integer(int value) {
  return from_fixed(value, 0);
}

/* x * 2^places, truncated, and modulo 2^64. The exponent must be below 127 - places. */
static inline int64_t to_fixed(extended x, int places) {
  int shift = 63 - places - x.exponent;
  uint64_t units = shift > 63 ? 0 : shift >= 0 ? x.significand >> shift : x.significand << -shift;
  return x.negative ? -units : units;
}

/* The result for an argument outside a function's domain. A NaN is passed on, and is no error. */
static inline double domain_error(double x) {
  if (is_nan(x)) return x;
  errno = EDOM;
  return __builtin_nan("");
}

static inline double pole_error(int negative) {
  errno = ERANGE;
  return with_sign(negative, __builtin_inf());
}

static inline int is_integer(double x) {
  int places = -unit_exponent(x);
  return places <= 0 || is_zero(x) || (places < 64 && whole_significand(x) << (64 - places) == 0);
}

/* Whether the integer part of a finite x is odd. */
static inline int is_odd(double x) {
  int places = -unit_exponent(x);
  return places >= 0 && places < 64 && whole_significand(x) >> places & 1;
}

#endif
