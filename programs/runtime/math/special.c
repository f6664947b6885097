/* The error and gamma functions. */
#define _GNU_SOURCE
#include <math.h>

#include "extended.h"

#define INVERSE_ROOT_PI ((extended){0x906eba8214db688d, -1, 0})
#define ROOT_TWO_PI ((extended){0xa06c98ffb1382cb3, 1, 0})

/* Below this erf has a quick series, and from here erfc has a quick continued fraction. */
#define ERF_SERIES_LIMIT 1.25

/* From here Stirling's series is good to 64 bits. */
#define STIRLING_LIMIT 16

/* Beyond this the gamma function overflows, and before its negative it vanishes. */
#define GAMMA_LIMIT 256

int signgam;

/* e^(-x^2). The first 32 bits of x have an exact square. */
static extended gaussian(extended x) {
  extended head = shorten(x, 32);
  return __extended_exp(negate(square(head)), multiply(subtract(head, x), add(head, x)));
}

/* erf x = 2 e^(-x^2) / sqrt(pi) * (x + x (2x^2) / 3 + x (2x^2)^2 / (3 * 5) + ...) */
static extended small_erf(extended x) {
  extended ratio = scale(square(x), 1), term = x, sum = x;
  for (int odd = 3; term.significand && term.exponent > sum.exponent - 63; odd += 2) {
    term = divide(multiply(term, ratio), from_integer(odd));
    sum = add(sum, term);
  }
  return multiply(multiply(sum, gaussian(x)), scale(INVERSE_ROOT_PI, 1));
}

/*
 * erfc x = e^(-x^2) / sqrt(pi) / (x + (1/2) / (x + (2/2) / (x + (3/2) / ...))). Cut off at depth n
 * it errs by about e^(-2x sqrt(2n)).
 */
static extended large_erfc(extended x) {
  int sixteenths = x.exponent < 5 ? to_fixed(x, 4) : 512;
  extended denominator = x;
  for (int n = 12 + 240 * 256 / (sixteenths * sixteenths); n > 0; n--) {
    denominator = add(x, divide(from_fixed(n, 1), denominator));
  }
  return divide(multiply(gaussian(x), INVERSE_ROOT_PI), denominator);
}

double erf(double x) {
  if (is_nan(x)) return x;
  if (magnitude_bits(x) < bits_of(ERF_SERIES_LIMIT)) return narrow(small_erf(widen(x)));
  return with_sign(is_negative(x), narrow(subtract(ONE, large_erfc(absolute(widen(x))))));
}

double erfc(double x) {
  if (!is_finite(x)) return is_nan(x) ? x : is_negative(x) ? 2 : 0;
  if (magnitude_bits(x) < bits_of(ERF_SERIES_LIMIT)) {
    return narrow(subtract(ONE, small_erf(widen(x))));
  }
  extended tail = large_erfc(absolute(widen(x)));
  return narrow(is_negative(x) ? subtract(TWO, tail) : tail);
}

/*
 * ln gamma(2 + t) = t (1 - Euler's constant) + the sum from k = 2 of (-t)^k (zeta(k) - 1) / k.
 * Entry k - 2 is (zeta(k) - 1) / k * 2^63, rounded.
 */
#define ONE_MINUS_EULER ((extended){0xd8773039049e70b6, -2, 0})
static const uint64_t zeta_terms[] = {
    0x294699894c1f4c8c, 0x089f000d2abb0341, 0x02a264558fb0906d, 0x00f2027e10c7af8c,
    0x005eb75bab6db0bf, 0x0027158b857f1c10, 0x0010b36af86396e9, 0x00074ff531db4bf2,
    0x0003424f61e2facb, 0x000178de5bd7c81f, 0x0000ac06e7733758, 0x00004f2f258f3889,
    0x000024b2f473e695, 0x0000111b2eb76795, 0x00000803266f5918, 0x000003c4c01b27a0,
    0x000001c76bbb3f08, 0x000000d7ad365dfc, 0x000000666e4f081c, 0x00000030c58e69be,
    0x00000017469dacd0, 0x0000000b21a54224, 0x00000005556a1e00, 0x000000028f62cf25,
    0x000000013b15d2b3, 0x0000000097b4d4fd, 0x000000004924ca8d, 0x00000000234f84de,
};

/* For |t| up to 1/2. */
static extended log_gamma_near_two(extended t) {
  extended rest = multiply(t, series(negate(t), zeta_terms, 1, COUNT_OF(zeta_terms)));
  return multiply(t, add(ONE_MINUS_EULER, rest));
}

/* ln gamma(x) - ln(sqrt(2 pi) x^(x - 1/2) e^-x). Term k is B(2k) / (2k (2k - 1) x^(2k - 1)). */
static extended stirling_correction(extended x) {
  static const uint64_t terms[] = {
      FRACTION(1, 12),   FRACTION(1, 360),      FRACTION(1, 1260), FRACTION(1, 1680),
      FRACTION(1, 1188), FRACTION(691, 360360), FRACTION(1, 156),
  };
  extended inverse = divide(ONE, x);
  return multiply(inverse, series(negate(square(inverse)), terms, 1, COUNT_OF(terms)));
}

/* gamma(x) as e^logarithm * factor, or over it if `divided`. */
struct gamma {
  extended logarithm, factor;
  int divided;
};

/* For a positive x below STIRLING_LIMIT, gamma(x + 1) = x gamma(x) leads to the series at 2. */
OUT_OF_LINE struct gamma small_gamma(extended x) {
  int nearest = ((int)to_fixed(x, 1) + 1) / 2;
  extended t = subtract(x, from_integer(nearest)), factor = ONE;
  for (int n = nearest; n < 2; n++) factor = multiply(factor, add(t, from_integer(n)));
  for (int n = 2; n < nearest; n++) factor = multiply(factor, add(t, from_integer(n)));
  return (struct gamma){log_gamma_near_two(t), factor, nearest < 2};
}

static extended positive_gamma(extended x) {
  if (is_smaller(x, from_integer(STIRLING_LIMIT))) {
    struct gamma parts = small_gamma(x);
    extended power = __extended_exp(parts.logarithm, ZERO);
    return parts.divided ? divide(power, parts.factor) : multiply(power, parts.factor);
  }
  if (!is_smaller(x, from_integer(GAMMA_LIMIT))) x = from_integer(GAMMA_LIMIT);
  extended power = multiply(ROOT_TWO_PI, __extended_power(x, subtract(x, HALF)));
  return multiply(power, __extended_exp(negate(x), stirling_correction(x)));
}

static extended positive_log_gamma(extended x) {
  if (is_smaller(x, from_integer(STIRLING_LIMIT))) {
    struct gamma parts = small_gamma(x);
    extended log = __extended_log(parts.factor);
    return add(parts.logarithm, parts.divided ? negate(log) : log);
  }
  extended power = subtract(multiply(subtract(x, HALF), __extended_log(x)), x);
  return add(power, add(__extended_log(ROOT_TWO_PI), stirling_correction(x)));
}

/* gamma(x) gamma(-x) = -pi / (x sin(pi x)), for a negative x that is no integer. */
static extended reflection(double x) {
  extended a = absolute(widen(x));
  /* Half the angle to the nearest integer is within pi/4. */
  extended offset = subtract(a, from_fixed((to_fixed(a, 1) + 1) / 2, 0));
  extended half_angle = multiply(offset, scale(PI, -1));
  extended sine = scale(multiply(__extended_sine(half_angle), __extended_cosine(half_angle)), 1);
  return signed_as(!is_odd(x), divide(PI, multiply(a, sine)));
}

double tgamma(double x) {
  if (is_zero(x)) return pole_error(is_negative(x));
  if (is_negative(x) && is_integer(x)) return domain_error(x);
  if (!is_finite(x)) return x;
  extended gamma = positive_gamma(absolute(widen(x)));
  return narrow(is_negative(x) ? divide(reflection(x), gamma) : gamma);
}

double lgamma(double x) {
  signgam = is_zero(x) && is_negative(x) ? -1 : 1;
  if (!is_finite(x)) return with_sign(0, x);
  if (is_zero(x) || (is_negative(x) && is_integer(x))) return pole_error(0);
  if (bits_of(x) == bits_of(1) || bits_of(x) == bits_of(2)) return 0;
  extended log = positive_log_gamma(absolute(widen(x)));
  if (!is_negative(x)) return narrow(log);
  extended product = reflection(x);
  if (product.negative) signgam = -1;
  return narrow(subtract(__extended_log(absolute(product)), log));
}
