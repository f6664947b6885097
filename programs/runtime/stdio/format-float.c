/* printf's floating-point conversions, exactly rounded. They use no floating-point operation. */
#include "../stdlib/big-number.h"
#include "../support/double.h"
#include "../support/integer.h"
#include "format.h"

#define DEFAULT_PRECISION 6
#define HEX_FRACTION_DIGITS (FRACTION_BITS / 4)

/* A precision beyond this adds only zeros. */
#define MAX_PLACES 1100

/* The value 0.DIGITS * base^point. All digits before and after those stored are zeros. */
struct digits {
  char *first;
  int count, point;
  char storage[MAX_SIGNIFICANT_DIGITS + 2 * CHUNK_DIGITS];
};

/* Keeps `kept` digits, with ties to even. `inexact` says that more followed the stored ones. */
static void round_digits(struct digits *digits, int kept, int inexact) {
  if (kept >= digits->count) return;
  char *first = digits->first;
  int up = 0;
  if (kept >= 0) {
    for (int i = kept + 1; i < digits->count; i++) inexact |= first[i] != '0';
    int odd = kept > 0 && first[kept - 1] & 1;
    up = first[kept] + (inexact || odd) > '5';
  }
  digits->count = kept > 0 ? kept : 0;
  if (!up) return;
  while (digits->count > 0 && first[digits->count - 1] == '9') digits->count--;
  if (digits->count > 0) {
    first[digits->count - 1]++;
  } else {
    first[digits->count++] = '1';
    digits->point++;
  }
}

/* Finds the digits down to 10^-places, and says whether any beyond are not zero. */
static int expand(struct digits *digits, double value, int places) {
  uint64_t significand = whole_significand(value);
  int exponent = unit_exponent(value);
  /* Each binary place makes one decimal place. */
  int exact_places = significand ? -exponent - __builtin_ctzll(significand) : 0;
  if (exact_places < 0) exact_places = 0;
  if (places > exact_places) places = exact_places;

  struct big number;
  __big_set(&number, significand);
  __big_scale(&number, exponent, places);
  char *end = digits->storage + sizeof digits->storage, *first = end;
  while (number.length > 0) {
    unsigned chunk = __big_take_chunk(&number);
    for (int i = 0; i < CHUNK_DIGITS; i++, chunk /= 10) *--first = '0' + chunk % 10;
  }
  while (first != end && *first == '0') first++;
  digits->first = first;
  digits->count = end - first;
  digits->point = significand ? digits->count - places : 1;
  return number.inexact;
}

/* The power of ten of the first digit, or a little less. 1233 / 2^12 is log10(2). */
static int least_magnitude(double value) {
  int power_of_two = unit_exponent(value) + 63 - __builtin_clzll(whole_significand(value) | 1);
  return (power_of_two * 1233 >> 12) - 1;
}

/* Rounds to `places` after the point if `fixed`, or else after the first digit. */
static void to_decimal(struct digits *digits, double value, int places, int fixed) {
  if (places > MAX_PLACES) places = MAX_PLACES;
  int inexact = expand(digits, value, places + 1 - (fixed ? 0 : least_magnitude(value)));
  round_digits(digits, places + (fixed ? digits->point : 1), inexact);
}

static void to_hexadecimal(struct digits *digits, double value, const struct field *field) {
  uint64_t significand = whole_significand(value);
  int places = HEX_FRACTION_DIGITS;
  if (field->precision != NO_PRECISION && field->precision < places) {
    places = field->precision;
    int dropped = 4 * (HEX_FRACTION_DIGITS - places);
    significand += (1ull << (dropped - 1)) - 1 + (significand >> dropped & 1);
    significand >>= dropped;
  }
  digits->first = digits->storage;
  digits->count = places + 1;
  digits->point = 1;
  for (; places >= 0; places--, significand >>= 4) {
    digits->first[places] = digit_character(field, significand & 15);
  }
}

/* The number of places after the point, down to the last digit that is not zero. */
static int needed_places(const struct digits *digits) {
  int count = digits->count;
  while (count > 0 && digits->first[count - 1] == '0') count--;
  return count > digits->point ? count - digits->point : 0;
}

OUT_OF_LINE void emit_digits(struct sink *sink, const struct digits *digits, int from, int count) {
  if (from < 0) {
    int zeros = -from < count ? -from : count;
    __emit_repeated(sink, '0', zeros);
    from = 0;
    count -= zeros;
  }
  int stored = digits->count > from ? digits->count - from : 0;
  __emit(sink, digits->first + from, stored < count ? stored : count);
  __emit_repeated(sink, '0', count - stored);
}

/* Writes backwards from `end`, and gives the start. */
static char *write_exponent(char *end, const struct field *field, int exponent) {
  int is_hexadecimal = to_lower(field->letter) == 'a';
  char *first = end, *least = end - (is_hexadecimal ? 1 : 2);
  for (unsigned rest = exponent < 0 ? -exponent : exponent; rest || first > least; rest /= 10) {
    *--first = '0' + rest % 10;
  }
  *--first = exponent < 0 ? '-' : '+';
  *--first = digit_character(field, digit_value(is_hexadecimal ? 'p' : 'e'));
  return first;
}

/* `exponent` is null for the fixed notation. */
static void emit_number(struct sink *sink, const struct field *field, const struct digits *digits,
                        int places, const int *exponent) {
  char text[sizeof "p-1022"], *end = text + sizeof text;
  char *suffix = exponent ? write_exponent(end, field, *exponent) : end;
  int whole_digits = digits->point > 1 ? digits->point : 1;
  size_t has_point = places > 0 || field->flags & ALTERNATE;

  int spaces = __open_field(sink, field, whole_digits + has_point + places + (end - suffix));
  emit_digits(sink, digits, digits->point - whole_digits, whole_digits);
  __emit(sink, ".", has_point);
  emit_digits(sink, digits, digits->point, places);
  __emit(sink, suffix, end - suffix);
  __emit_repeated(sink, ' ', spaces);
}

static void format_special(struct sink *sink, struct field *field, double value) {
  static const char names[2][2][4] = {{"inf", "INF"}, {"nan", "NAN"}};
  field->flags &= ~ZEROS;
  int spaces = __open_field(sink, field, 3);
  __emit(sink, names[is_nan(value)][is_upper_case(field)], 3);
  __emit_repeated(sink, ' ', spaces);
}

void __format_float(struct sink *sink, struct field *field, double value) {
  add_sign(field, is_negative(value));
  if (!is_finite(value)) {
    format_special(sink, field, value);
    return;
  }

  struct digits digits;
  int style = to_lower(field->letter), fixed = style == 'f', exponent, trim;
  int places = field->precision == NO_PRECISION ? DEFAULT_PRECISION : field->precision;
  if (style == 'a') {
    add_prefix(field, '0');
    add_prefix(field, is_upper_case(field) ? 'X' : 'x');
    to_hexadecimal(&digits, value, field);
    exponent = is_zero(value) ? 0 : unit_exponent(value) + FRACTION_BITS;
    trim = field->precision == NO_PRECISION;
  } else {
    /* The precision of %g counts the first digit too. */
    if (style == 'g' && places > 0) places--;
    to_decimal(&digits, value, places, fixed);
    exponent = digits.point - 1;
    if (style == 'g' && exponent >= -4 && exponent <= places) {
      fixed = 1;
      places -= exponent;
    }
    if (!fixed) digits.point = 1;
    trim = style == 'g' && !(field->flags & ALTERNATE);
  }
  emit_number(sink, field, &digits, trim ? needed_places(&digits) : places,
              fixed ? NULL : &exponent);
}
