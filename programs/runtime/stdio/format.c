/* Reads a printf format, and makes every conversion but the floating-point ones. */
#include "format.h"

#include <errno.h>
#include <stdlib.h>
#include <wchar.h>

#include "../support/integer.h"

/* 64 bits in octal. */
#define MAX_DIGITS 22

/* Nearly every program compiles this file's code, so little of it is inlined. */
__attribute__((noinline)) void __emit(struct sink *sink, const char *text, size_t length) {
  if (length == 0) return;
  sink->write(sink, text, length);
  sink->count += length;
}

__attribute__((noinline)) void __emit_repeated(struct sink *sink, char character, int count) {
  static const char spaces[] = "                ", zeros[] = "0000000000000000";
  enum { RUN = sizeof spaces - 1 };
  for (; count > 0; count -= RUN) {
    __emit(sink, character == '0' ? zeros : spaces, count < RUN ? count : RUN);
  }
}

__attribute__((noinline)) int __open_field(struct sink *sink, const struct field *field,
                                           size_t length) {
  length += field->prefix_length;
  int padding = length < (size_t)field->width ? field->width - length : 0;
  int style = padding ? field->flags & (LEFT | ZEROS) : LEFT;
  if (style == 0) __emit_repeated(sink, ' ', padding);
  if (field->prefix_length) __emit(sink, field->prefix, field->prefix_length);
  if (style == ZEROS) __emit_repeated(sink, '0', padding);
  return style & LEFT ? padding : 0;
}

OUT_OF_LINE void emit_field(struct sink *sink, const struct field *field, int zeros,
                            const char *text, size_t length) {
  int spaces = __open_field(sink, field, zeros + length);
  if (zeros) __emit_repeated(sink, '0', zeros);
  __emit(sink, text, length);
  if (spaces) __emit_repeated(sink, ' ', spaces);
}

/* The digits go backwards from `end`, and zero has none. Gives the first. */
static char *write_decimal(char *end, uint64_t value) {
  uint32_t high = value >> 32, low = value;
  /* Long division by halfwords needs only 32-bit division by a constant, which is inline. */
  for (; high; high /= 10) {
    uint32_t upper = high % 10 << 16 | low >> 16, lower = upper % 10 << 16 | (low & 0xffff);
    low = upper / 10 << 16 | lower / 10;
    *--end = '0' + lower % 10;
  }
  for (; low; low /= 10) *--end = '0' + low % 10;
  return end;
}

static void format_integer(struct sink *sink, struct field *field, uint64_t value) {
  char digits[MAX_DIGITS], *end = digits + MAX_DIGITS, *first = end;
  int is_octal = field->letter == 'o', alternate = field->flags & ALTERNATE;
  if (is_octal || to_lower(field->letter) == 'x') {
    if (alternate && !is_octal && value) {
      add_prefix(field, '0');
      add_prefix(field, field->letter);
    }
    int bits = is_octal ? 3 : 4;
    for (; value; value >>= bits) *--first = digit_character(field, value & ((1 << bits) - 1));
  } else {
    first = write_decimal(end, value);
  }

  if (field->precision == NO_PRECISION) field->precision = 1;
  else field->flags &= ~ZEROS;
  int zeros = field->precision - (end - first), least_zeros = alternate && is_octal;
  emit_field(sink, field, zeros > least_zeros ? zeros : least_zeros, first, end - first);
}

/* Fetches an integer, puts its sign into the prefix, and gives its magnitude. */
static uint64_t take_integer(struct field *field, va_list *arguments) {
  int is_signed = field->letter == 'd' || field->letter == 'i';
  uint64_t value;
  if (field->length == LONG_LONG) {
    value = va_arg(*arguments, uint64_t);
  } else {
    int unused_bits = field->length == CHAR ? 24 : field->length == SHORT ? 16 : 0;
    uint32_t word = va_arg(*arguments, unsigned) << unused_bits;
    value = is_signed ? (int64_t)((int32_t)word >> unused_bits) : (int64_t)(word >> unused_bits);
  }
  if (!is_signed) return value;
  add_sign(field, (int64_t)value < 0);
  return (int64_t)value < 0 ? -value : value;
}

/* NO_PRECISION turns into the largest size. */
OUT_OF_LINE void format_text(struct sink *sink, const struct field *field, const char *text) {
  size_t length = 0;
  while (length < (size_t)field->precision && text[length]) length++;
  emit_field(sink, field, 0, text, length);
}

/* Takes two passes: one measures the whole characters that fit, and one emits them. */
OUT_OF_LINE void format_wide(struct sink *sink, const struct field *field, const wchar_t *text) {
  char bytes[MB_CUR_MAX];
  size_t length = 0, limit = field->precision;
  const wchar_t *end = text;
  for (; length < limit && (field->letter == 'c' ? end == text : *end); end++) {
    int size = wcrtomb(bytes, *end, NULL);
    if (size < 0) sink->failed = 1;
    if (size < 0 || length + size > limit) break;
    length += size;
  }
  int spaces = __open_field(sink, field, length);
  while (text != end) __emit(sink, bytes, wcrtomb(bytes, *text++, NULL));
  __emit_repeated(sink, ' ', spaces);
}

static int flag_of(char character) {
  switch (character) {
    case '-': return LEFT;
    case '+': return PLUS;
    case ' ': return SPACE;
    case '#': return ALTERNATE;
    case '0': return ZEROS;
    case '\'': return GROUPED; /* The C locale has no groups of digits. */
    default: return 0;
  }
}

static int take_count(const char **format, va_list *arguments) {
  if (**format != '*') return parse_count(format);
  ++*format;
  return va_arg(*arguments, int);
}

/* Reads from after the `%` up to the conversion's letter, and gives the place of that. */
static const char *parse_field(struct field *field, const char *format, va_list *arguments) {
  field->flags = field->width = field->prefix_length = 0;
  field->precision = NO_PRECISION;
  if (*format < 'A') {
    for (int flag; (flag = flag_of(*format)); format++) field->flags |= flag;
    int width = take_count(&format, arguments);
    if (width < 0) field->flags |= LEFT;
    field->width = width < 0 ? -(unsigned)width : (unsigned)width;
    if (*format == '.') {
      format++;
      int precision = take_count(&format, arguments);
      if (precision >= 0) field->precision = precision;
    }
  }
  field->length = parse_length(&format);
  field->letter = *format;
  return format;
}

/* Says whether the conversion is one that it knows. */
static int convert(struct sink *sink, struct field *field, va_list *arguments,
                   float_formatter *format_float) {
  uint64_t integer;
  switch (field->letter) {
    case 'd': case 'i': case 'u': case 'o': case 'x': case 'X':
      integer = take_integer(field, arguments);
      break;
    case 'p':
      integer = (uintptr_t)va_arg(*arguments, void *);
      if (integer == 0) {
        emit_field(sink, field, 0, "(nil)", 5);
        return 1;
      }
      field->letter = 'x';
      field->flags |= ALTERNATE;
      break;
    case 'c': {
      wchar_t character = va_arg(*arguments, int);
      if (field->length == LONG) format_wide(sink, field, &character);
      else emit_field(sink, field, 0, &(char){character}, 1);
      return 1;
    }
    case 's': {
      const void *text = va_arg(*arguments, void *);
      if (text && field->length == LONG) format_wide(sink, field, text);
      else format_text(sink, field, text ? text : "(null)");
      return 1;
    }
    case 'n':
      store_integer(va_arg(*arguments, void *), field->length, sink->count);
      return 1;
    case '%':
      __emit(sink, "%", 1);
      return 1;
    default:
      if (!format_float || !is_float_conversion(field->letter)) return 0;
      format_float(sink, field, va_arg(*arguments, double));
      return 1;
  }
  format_integer(sink, field, integer);
  return 1;
}

int __format(struct sink *sink, const char *format, va_list arguments,
             float_formatter *format_float) {
  va_list rest;
  va_copy(rest, arguments);
  /* A conversion that means nothing is printed with the plain text that follows it. */
  const char *unprinted = format;
  for (;;) {
    while (*format && *format != '%') format++;
    if (format != unprinted) __emit(sink, unprinted, format - unprinted);
    if (!*format) break;

    struct field field;
    unprinted = format;
    format = parse_field(&field, format + 1, &rest);
    if (convert(sink, &field, &rest, format_float)) unprinted = ++format;
  }
  va_end(rest);
  if (sink->count <= INT_MAX) return sink->failed ? -1 : (int)sink->count;
  errno = EOVERFLOW;
  return -1;
}
