/* The circular functions and their inverses. */
#define _GNU_SOURCE
#include <math.h>

#include "extended.h"

#define SINE_TERMS 9
#define COSINE_TERMS 10
#define ARCTANGENT_TERMS 8

/* The binary places of 2/pi, as many as the largest double needs, after a word of zeros. */
static const uint64_t two_over_pi[] = {
    0x0000000000000000, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041,
    0xfe5163abdebbc561, 0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e,
    0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4, 0x9c845f8bbdf9283b,
    0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
    0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
};

/* Entry j is atan(j / 8) * 2^63, rounded. */
static const int64_t arctangents[] = {
    0x0000000000000000, 0x0feadd4d5617b6e3, 0x1f5b75f92c80dd63, 0x2dec3283c9bde11d,
    0x3b58ce0ac3769ed1, 0x47802eaf7bfacfce, 0x525e3e8c9a7b8492, 0x5c029f15e118cf3a,
    0x6487ed5110b4611a,
};

/* An angle as quarter_turns * pi/2 + rest, with the rest between -pi/4 and pi/4. */
struct angle {
  unsigned quarter_turns;
  extended rest;
};

/* The 64 bits of the table that start `shift` bits into `word`. */
static inline uint64_t window(const uint64_t *word, int shift) {
  return word[0] << shift | word[1] >> 1 >> (63 - shift);
}

/*
 * Multiplies by 2/pi modulo 4. Earlier places of 2/pi add only whole turns, so 192 of them serve
 * for any x. They give 126 places of the product, of which a double can cancel about 62.
 */
OUT_OF_LINE struct angle reduce(double x) {
  if (magnitude_bits(x) <= bits_of(M_PI_4)) return (struct angle){0, widen(x)};
  uint64_t whole = whole_significand(x);
  unsigned first = unit_exponent(x) - 2 + 64;
  const uint64_t *word = two_over_pi + first / 64;
  struct product middle = multiply_64(whole, window(word + 1, first % 64));
  uint64_t low = middle.low + multiply_64(whole, window(word + 2, first % 64)).high;
  uint64_t high = whole * window(word, first % 64) + middle.high + (low < middle.low);

  /* Past half a quarter turn, go back from the next. */
  int backwards = high >> 61 & 1;
  unsigned quarter_turns = (high >> 62) + backwards;
  if (backwards) high = ~high, low = ~low;
  extended fraction = add(make(0, high << 2, -64), make(0, low, -126));
  extended rest = signed_as(backwards ^ is_negative(x), multiply(fraction, scale(PI, -1)));
  return (struct angle){is_negative(x) ? -quarter_turns : quarter_turns, rest};
}

extended __extended_sine(extended x) {
  return multiply(x, series(negate(square(x)), __inverse_factorials + 1, 2, SINE_TERMS));
}

extended __extended_cosine(extended x) {
  return series(negate(square(x)), __inverse_factorials, 2, COSINE_TERMS);
}

OUT_OF_LINE extended sine_of(struct angle angle) {
  extended rest = angle.rest;
  extended value = angle.quarter_turns & 1 ? __extended_cosine(rest) : __extended_sine(rest);
  return angle.quarter_turns & 2 ? negate(value) : value;
}

static extended cosine_of(struct angle angle) {
  angle.quarter_turns++;
  return sine_of(angle);
}

double sin(double x) {
  return is_finite(x) ? narrow(sine_of(reduce(x))) : domain_error(x);
}

double cos(double x) {
  return is_finite(x) ? narrow(cosine_of(reduce(x))) : domain_error(x);
}

double tan(double x) {
  if (!is_finite(x)) return domain_error(x);
  struct angle angle = reduce(x);
  return narrow(divide(sine_of(angle), cosine_of(angle)));
}

void sincos(double x, double *sine, double *cosine) {
  *sine = sin(x);
  *cosine = cos(x);
}

/* For t in [0, 1], and c the nearest eighth: atan t = atan c + atan((t - c) / (1 + t c)). */
static extended arctangent(extended t) {
  int eighths = ((int)to_fixed(t, 4) + 1) / 2;
  if (eighths > 0) {
    extended c = from_fixed(eighths, 3);
    t = divide(subtract(t, c), add(ONE, multiply(t, c)));
  }
  extended rest = multiply(t, series(negate(square(t)), __inverse_integers, 2, ARCTANGENT_TERMS));
  return add(from_fixed(arctangents[eighths], 63), rest);
}

/* The angle of the point (x, y), where zeros count by their signs. */
OUT_OF_LINE double direction(extended y, extended x) {
  extended angle = ZERO;
  if (y.significand) {
    int steep = is_smaller(x, y);
    angle = arctangent(absolute(divide(steep ? x : y, steep ? y : x)));
    if (steep) angle = subtract(scale(PI, -1), angle);
  }
  if (x.negative) angle = subtract(PI, angle);
  return narrow(signed_as(y.negative, angle));
}

double atan(double x) {
  return is_nan(x) ? x : direction(widen(x), ONE);
}

double atan2(double y, double x) {
  if (is_nan(x) || is_nan(y)) return is_nan(x) ? x : y;
  /* Beside an infinity, all that is finite is as zero. */
  if (is_infinite(x) && is_finite(y)) y = with_sign(is_negative(y), 0);
  if (is_infinite(y) && is_finite(x)) x = 0;
  return direction(widen(y), widen(x));
}

/* sqrt(1 - x^2), in a form that does not cancel. */
static extended other_leg(extended x) {
  return absolute(root(multiply(subtract(ONE, x), add(ONE, x))));
}

double asin(double x) {
  if (magnitude_bits(x) > bits_of(1)) return domain_error(x);
  return direction(widen(x), other_leg(widen(x)));
}

double acos(double x) {
  if (magnitude_bits(x) > bits_of(1)) return domain_error(x);
  return direction(other_leg(widen(x)), widen(x));
}

double hypot(double x, double y) {
  if (is_infinite(x) || is_infinite(y)) return INFINITY;
  if (is_nan(x) || is_nan(y)) return is_nan(x) ? x : y;
  return narrow(root(add(square(widen(x)), square(widen(y)))));
}
