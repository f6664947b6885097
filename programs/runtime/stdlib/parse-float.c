/* Text to floating point, exactly rounded. It uses no floating-point operation. */
#include <errno.h>
#include <float.h>
#include <stdlib.h>

#include "../support/compose.h"
#include "../support/double.h"
#include "../support/integer.h"
#include "big-number.h"
#include "scanner.h"

/* Enough for the 54 bits that decide a rounding, and within 64. */
#define MAX_HEX_DIGITS 16

/* Numbers outside these powers of ten overflow or vanish in every format. */
#define MAX_MAGNITUDE 310
#define MIN_MAGNITUDE (-325)

/* An exponent that no number of digits can make up for. */
#define HUGE_EXPONENT 100000000

#define FLOAT_INFINITY_BITS 0x7f800000u
#define FLOAT_LEADING_BIT 0x800000u

/* A finite one is magnitude * 2^exponent, in the form that compose.h asks for. */
struct number {
  enum { FINITE, INFINITE, NOT_A_NUMBER } kind;
  int negative;
  uint64_t magnitude;
  int exponent;
};

/* The value is `whole` * base^scale, and `whole` has `count` digits. */
struct digits {
  struct big whole;
  int count, scale;
};

static int scan_word(struct scanner *input, const char *word) {
  for (; *word; word++) {
    if (!__scan_match(input, *word)) return 0;
  }
  accept(input);
  return 1;
}

static void scan_nan_tag(struct scanner *input) {
  if (!__scan_match(input, '(')) return;
  for (int c; digit_value(c = __scan_peek(input)) != NOT_A_DIGIT || c == '_';) take(input);
  scan_word(input, ")");
}

/* `any_digit` says that a leading zero has been taken already. */
static void scan_digits(struct scanner *input, struct digits *digits, int base, int any_digit) {
  int max_count = base == 10 ? MAX_SIGNIFICANT_DIGITS : MAX_HEX_DIGITS;
  __big_set(&digits->whole, 0);
  digits->count = digits->scale = 0;
  for (int after_point = 0;;) {
    int next = __scan_peek(input), digit = digit_value(next);
    if (next == '.' && !after_point) {
      after_point = 1;
    } else if (digit >= base) {
      return;
    } else if (digits->count < max_count) {
      __big_multiply_add(&digits->whole, base, digit);
      digits->count += digits->whole.length > 0;
      digits->scale -= after_point;
      any_digit = 1;
    } else {
      digits->whole.inexact |= digit != 0;
      digits->scale += !after_point;
    }
    take(input);
    if (any_digit) accept(input);
  }
}

static int scan_exponent(struct scanner *input, char letter) {
  if (!__scan_match(input, letter)) return 0;
  int negative = scan_sign(input), exponent = 0;
  for (int next; is_digit(next = __scan_peek(input));) {
    if (exponent < HUGE_EXPONENT / 10) exponent = exponent * 10 + (next - '0');
    take(input);
    accept(input);
  }
  return negative ? -exponent : exponent;
}

static uint64_t sticky_value(const struct big *whole) {
  uint64_t value = 0;
  for (int i = whole->length - 1; i >= 0; i--) value = value << LIMB_BITS | whole->limbs[i];
  return value | whole->inexact;
}

/* Scales whole * 10^tens to about 61 bits, and gives the power of two that undoes that. */
static int decimal_to_binary(struct digits *digits, int tens) {
  struct big *whole = &digits->whole;
  if (whole->length == 0) return 0;
  if (!is_between(digits->count + tens, MIN_MAGNITUDE, MAX_MAGNITUDE)) {
    __big_set(whole, 1);
    return tens > 0 ? HUGE_EXPONENT : -HUGE_EXPONENT;
  }
  int top_bits = 32 - __builtin_clz(whole->limbs[whole->length - 1]);
  /* 217706 / 2^16 is log2(10). */
  int bits = (whole->length - 1) * LIMB_BITS + top_bits + (tens * 217706 >> 16);
  __big_scale(whole, 61 - bits, tens);
  return bits - 61;
}

static void scan_finite(struct scanner *input, struct number *number) {
  struct digits digits;
  size_t start = input->taken;
  int has_zero = scan_word(input, "0"), is_hexadecimal = has_zero && __scan_match(input, 'x');
  if (is_hexadecimal) start = input->taken;
  scan_digits(input, &digits, is_hexadecimal ? 16 : 10, has_zero && !is_hexadecimal);
  if (input->accepted <= start) return;

  int exponent = scan_exponent(input, is_hexadecimal ? 'p' : 'e');
  number->exponent = is_hexadecimal ? 4 * digits.scale + exponent
                                    : decimal_to_binary(&digits, digits.scale + exponent);
  number->magnitude = sticky_value(&digits.whole);
}

OUT_OF_LINE struct number scan_number(struct scanner *input) {
  struct number number = {.kind = FINITE, .negative = scan_sign(input)};
  int first = to_lower(__scan_peek(input));
  if (first != 'i' && first != 'n') {
    scan_finite(input, &number);
  } else if (first == 'i' && scan_word(input, "inf")) {
    number.kind = INFINITE;
    scan_word(input, "inity");
  } else if (first == 'n' && scan_word(input, "nan")) {
    number.kind = NOT_A_NUMBER;
    scan_nan_tag(input);
  }
  if (input->accepted == 0) number.negative = 0;
  return number;
}

/* Whether the number has bits below 2^least_exponent, which no subnormal can hold. */
static int is_finer_than(const struct number *number, int least_exponent) {
  return number->magnitude &&
         number->exponent + __builtin_ctzll(number->magnitude) < least_exponent;
}

/* The quiet bit of a NaN lies just below the place of the leading bit. */
#define DEFINE_SCANNER(type, bits_t, compose, infinity, leading_bit, least_exponent)         \
  type __scan_##type(struct scanner *input) {                                                \
    struct number number = scan_number(input);                                               \
    bits_t bits = number.kind == INFINITE ? infinity : infinity | leading_bit >> 1;          \
    if (number.kind == FINITE) {                                                             \
      bits = compose(0, number.magnitude, number.exponent);                                  \
      int underflow = bits < leading_bit && is_finer_than(&number, least_exponent);          \
      if (underflow || bits == infinity) errno = ERANGE;                                     \
    }                                                                                        \
    return type##_of(bits | (bits_t)number.negative << (WIDTH_OF(bits) - 1));                \
  }

DEFINE_SCANNER(double, uint64_t, __composedf, INFINITY_BITS, LEADING_BIT,
               DBL_MIN_EXP - DBL_MANT_DIG)
DEFINE_SCANNER(float, uint32_t, __composesf, FLOAT_INFINITY_BITS, FLOAT_LEADING_BIT,
               FLT_MIN_EXP - FLT_MANT_DIG)

#define DEFINE_PARSER(type, name, scan)      \
  type name(const char *text, char **end) {  \
    struct scanner input = scanner_of(text); \
    __scan_space(&input);                    \
    type value = scan(&input);               \
    report_end(&input, end);                 \
    return value;                            \
  }

DEFINE_PARSER(float, strtof, __scan_float)
DEFINE_PARSER(double, strtod, __scan_double)
DEFINE_PARSER(long double, strtold, __scan_double)

double atof(const char *text) {
  return strtod(text, NULL);
}
