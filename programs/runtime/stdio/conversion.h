/* What the formats of printf and scanf have in common. */
#ifndef CONVERSION_H
#define CONVERSION_H

#include <limits.h>
#include <stdarg.h>
#include <stdint.h>

#include "../string/ascii.h"

/* The body of a variadic function: makes `call`, with `arguments` for all after `format`. */
#define RETURN_WITH_ARGUMENTS(call) \
  va_list arguments;                \
  va_start(arguments, format);      \
  int result = call;                \
  va_end(arguments);                \
  return result

/* size_t and ptrdiff_t are as wide as int, and intmax_t as long long. `L` counts as `ll`. */
enum length { CHAR = -2, SHORT, PLAIN, LONG, LONG_LONG };

static inline enum length parse_length(const char **format) {
  for (int length = PLAIN;; ++*format) {
    char letter = **format;
    if (letter == 'h') length--;
    else if (letter == 'l') length++;
    else if (letter == 'j' || letter == 'L') length = LONG_LONG;
    else if (letter != 'z' && letter != 't') return length;
  }
}

/* A width or precision, which is 0 if there are no digits, and INT_MAX at most. */
static inline int parse_count(const char **format) {
  unsigned count = 0;
  for (; is_digit(**format); ++*format) {
    count = count > INT_MAX / 10 ? INT_MAX : count * 10 + (**format - '0');
  }
  return count < INT_MAX ? count : INT_MAX;
}

static inline void store_integer(void *target, enum length length, uint64_t value) {
  if (length == CHAR) *(char *)target = value;
  else if (length == SHORT) *(short *)target = value;
  else if (length == LONG_LONG) *(long long *)target = value;
  else *(int *)target = value;
}

static inline int is_float_conversion(char letter) {
  return to_lower(letter) == 'a' || is_between(to_lower(letter), 'e', 'g');
}

#endif
