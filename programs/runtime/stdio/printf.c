/*
 * The printf family. The compiler calls an `_integer` form where no argument is floating-point,
 * so that most programs never reach `__format_float`.
 */
#include "format.h"
#include "stream.h"

#define UNBOUNDED ((size_t)-1)

struct stream_sink {
  struct sink sink;
  FILE *stream;
};

struct string_sink {
  struct sink sink;
  char *next;
  size_t room;
};

static void write_to_stream(struct sink *sink, const char *text, size_t length) {
  if (!__put_bytes(((struct stream_sink *)sink)->stream, text, length)) sink->failed = 1;
}

static void write_to_string(struct sink *sink, const char *text, size_t length) {
  struct string_sink *string = (struct string_sink *)sink;
  if (length > string->room) length = string->room;
  char *to = string->next;
  string->next += length;
  string->room -= length;
  while (length--) *to++ = *text++;
}

static int print_to_stream(FILE *stream, const char *format, va_list arguments,
                           float_formatter *format_float) {
  LOCK_LIBRARY();
  struct stream_sink output = {{write_to_stream, 0, 0}, stream};
  int count = __format(&output.sink, format, arguments, format_float);
  return __end_output(stream) ? count : -1;
}

static int print_to_string(char *text, size_t size, const char *format, va_list arguments,
                           float_formatter *format_float) {
  struct string_sink output = {{write_to_string, 0, 0}, text, size ? size - 1 : 0};
  int count = __format(&output.sink, format, arguments, format_float);
  if (size) *output.next = '\0';
  return count;
}

int vfprintf(FILE *stream, const char *format, va_list arguments) {
  return print_to_stream(stream, format, arguments, __format_float);
}

int vprintf(const char *format, va_list arguments) {
  return vfprintf(stdout, format, arguments);
}

int vsnprintf(char *text, size_t size, const char *format, va_list arguments) {
  return print_to_string(text, size, format, arguments, __format_float);
}

int vsprintf(char *text, const char *format, va_list arguments) {
  return vsnprintf(text, UNBOUNDED, format, arguments);
}

#define DEFINE_PRINTF_FAMILY(before, after, format_float)                                    \
  int before##printf##after(const char *format, ...) {                                       \
    RETURN_WITH_ARGUMENTS(print_to_stream(stdout, format, arguments, format_float));         \
  }                                                                                          \
  int before##fprintf##after(FILE *stream, const char *format, ...) {                        \
    RETURN_WITH_ARGUMENTS(print_to_stream(stream, format, arguments, format_float));         \
  }                                                                                          \
  int before##sprintf##after(char *text, const char *format, ...) {                          \
    RETURN_WITH_ARGUMENTS(print_to_string(text, UNBOUNDED, format, arguments, format_float)); \
  }                                                                                          \
  int before##snprintf##after(char *text, size_t size, const char *format, ...) {            \
    RETURN_WITH_ARGUMENTS(print_to_string(text, size, format, arguments, format_float));     \
  }

DEFINE_PRINTF_FAMILY(, , __format_float)
DEFINE_PRINTF_FAMILY(__, _integer, NULL)
