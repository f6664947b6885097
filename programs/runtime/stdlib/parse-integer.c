/* Text to integers, and the steps that every scan is made of. */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include "../support/integer.h"
#include "scanner.h"

int __scan_peek(struct scanner *input) {
  if (input->taken == input->limit) return EOF;
  if (input->stream) return input->peek_stream(input->stream);
  unsigned char next = input->text[input->taken];
  return next ? next : EOF;
}

__attribute__((noinline)) int __scan_match(struct scanner *input, char expected) {
  if (to_lower(__scan_peek(input)) != expected) return 0;
  take(input);
  return 1;
}

__attribute__((noinline)) void __scan_space(struct scanner *input) {
  while (is_space(__scan_peek(input))) take(input);
}

/* Takes a leading `0` or `0x`, and gives the base of the digits that follow. */
static int scan_base(struct scanner *input, int base) {
  if (base != 0 && base != 16) return base;
  if (!__scan_match(input, '0')) return base ? base : 10;
  accept(input);
  return __scan_match(input, 'x') || base == 16 ? 16 : 8;
}

__attribute__((noinline)) uint64_t __scan_integer(struct scanner *input, int base, uint64_t max) {
  int negative = scan_sign(input), overflow = 0;
  base = scan_base(input, base);
  uint64_t magnitude = 0;
  for (int digit; (digit = digit_value(__scan_peek(input))) < base;) {
    uint64_t low = multiply_32(magnitude, base) + digit;
    uint64_t high = multiply_32(magnitude >> 32, base) + (low >> 32);
    overflow |= high > UINT32_MAX;
    magnitude = high << 32 | (uint32_t)low;
    take(input);
    accept(input);
  }

  int is_signed = max == LONG_MAX || max == LLONG_MAX;
  if (is_signed) max += negative;
  if (overflow || magnitude > max) {
    errno = ERANGE;
    return is_signed && negative ? -max : max;
  }
  return negative ? -magnitude : magnitude;
}

OUT_OF_LINE uint64_t parse(const char *text, char **end, int base, uint64_t max) {
  struct scanner input = scanner_of(text);
  uint64_t value = 0;
  __scan_space(&input);
  if (base == 0 || is_between(base, 2, 36)) value = __scan_integer(&input, base, max);
  else errno = EINVAL;
  report_end(&input, end);
  return value;
}

#define DEFINE_PARSER(type, name, max)                \
  type name(const char *text, char **end, int base) { \
    return parse(text, end, base, max);               \
  }

DEFINE_PARSER(long, strtol, LONG_MAX)
DEFINE_PARSER(long long, strtoll, LLONG_MAX)
DEFINE_PARSER(intmax_t, strtoimax, INTMAX_MAX)
DEFINE_PARSER(unsigned long, strtoul, ULONG_MAX)
DEFINE_PARSER(unsigned long long, strtoull, ULLONG_MAX)
DEFINE_PARSER(uintmax_t, strtoumax, UINTMAX_MAX)

int atoi(const char *text) {
  return strtol(text, NULL, 10);
}

long atol(const char *text) {
  return strtol(text, NULL, 10);
}

long long atoll(const char *text) {
  return strtoll(text, NULL, 10);
}
