/* The engine of the printf family. */
#ifndef FORMAT_H
#define FORMAT_H

#include <stdarg.h>
#include <stddef.h>

#include "conversion.h"

/* Where the text goes. */
struct sink {
  void (*write)(struct sink *sink, const char *text, size_t length);
  size_t count;
  int failed;
};

enum format_flag { LEFT = 1, PLUS = 2, SPACE = 4, ALTERNATE = 8, ZEROS = 16, GROUPED = 32 };

#define NO_PRECISION (-1)

/* One conversion. */
struct field {
  int flags, width, precision;
  enum length length;
  char letter;
  /* A sign and `0x`, or what there is of them: these stand before any zeros that pad. */
  char prefix[3];
  int prefix_length;
};

typedef void float_formatter(struct sink *sink, struct field *field, double value);

float_formatter __format_float;

/* Gives printf's result. `format_float` is null where no argument is floating-point. */
int __format(struct sink *sink, const char *format, va_list arguments,
             float_formatter *format_float);

void __emit(struct sink *sink, const char *text, size_t length);

/* Emits nothing for a count below 1. */
void __emit_repeated(struct sink *sink, char character, int count);

/* Emits what stands before a body of `length` bytes, and gives the number of spaces due after. */
int __open_field(struct sink *sink, const struct field *field, size_t length);

static inline void add_prefix(struct field *field, char character) {
  field->prefix[field->prefix_length++] = character;
}

static inline void add_sign(struct field *field, int negative) {
  if (negative) add_prefix(field, '-');
  else if (field->flags & (PLUS | SPACE)) add_prefix(field, field->flags & PLUS ? '+' : ' ');
}

static inline int is_upper_case(const struct field *field) {
  return field->letter < 'a';
}

static inline char digit_character(const struct field *field, unsigned value) {
  return value < 10 ? '0' + value : (is_upper_case(field) ? 'A' : 'a') + value - 10;
}

#endif
