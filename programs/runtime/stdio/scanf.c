/* The scanf family. */
#include <wchar.h>

#include "../stdlib/scanner.h"
#include "conversion.h"

enum outcome { MATCHED, MISMATCH, NO_INPUT };

/* One conversion. */
struct field {
  size_t width; /* 0 if none is given. */
  enum length length;
  char letter;
  void *target; /* Null if the value is to be dropped. */
  /* Of %[: what stands between the brackets, after any `^`. */
  const char *set, *set_end;
  int set_is_inverted;
};

/* Reads from after the `%`, and gives the last character of the conversion. */
static const char *parse_field(struct field *field, const char *format, va_list *arguments) {
  int dropped = *format == '*';
  format += dropped;
  field->width = parse_count(&format);
  field->length = parse_length(&format);
  field->letter = *format;
  field->target = dropped || !*format ? NULL : va_arg(*arguments, void *);
  if (*format != '[') return format;

  field->set_is_inverted = *++format == '^';
  field->set = format += field->set_is_inverted;
  if (*format == ']') format++;
  while (*format && *format != ']') format++;
  return field->set_end = format;
}

static int is_in_set(const struct field *field, int character) {
  for (const char *next = field->set; next < field->set_end; next++) {
    unsigned char first = *next, last = first;
    if (next + 2 < field->set_end && next[1] == '-' && (unsigned char)next[2] >= first) {
      last = *(next += 2);
    }
    if (is_between(character, first, last)) return 1;
  }
  return 0;
}

static int belongs_to_text(const struct field *field, int character) {
  if (character == EOF) return 0;
  if (field->letter == '[') return is_in_set(field, character) != field->set_is_inverted;
  return field->letter == 'c' || !is_space(character);
}

static void store_character(const struct field *field, size_t index, wchar_t character) {
  if (!field->target) return;
  if (field->length == LONG) ((wchar_t *)field->target)[index] = character;
  else ((char *)field->target)[index] = character;
}

/* The width counts characters, so for a wide target it may span more bytes. */
static enum outcome scan_text(struct scanner *input, const struct field *field) {
  size_t count = 0, limit = field->width ? field->width : field->letter == 'c' ? 1 : NO_LIMIT;
  mbstate_t state = {0};
  for (int next; count < limit && belongs_to_text(field, next = __scan_peek(input));) {
    take(input);
    wchar_t character = next;
    if (field->length == LONG && (int)mbrtowc(&character, &(char){next}, 1, &state) == -1) {
      return NO_INPUT;
    }
    if (state.__missing == 0) store_character(field, count++, character);
  }
  if (count == 0) return MISMATCH;
  if (field->letter != 'c') store_character(field, count, 0);
  return MATCHED;
}

/* Taken characters cannot be put back, so a number must end where the scan did. */
static int is_whole_number(const struct scanner *input) {
  return input->accepted > 0 && input->accepted == input->taken;
}

static void scan_integer(struct scanner *input, const struct field *field, int base) {
  uint64_t max = field->length == LONG_LONG ? ULLONG_MAX : ULONG_MAX;
  if (field->letter == 'd' || field->letter == 'i') max >>= 1;
  uint64_t value = __scan_integer(input, base, max);
  if (field->target && is_whole_number(input)) store_integer(field->target, field->length, value);
}

/* Reads back what printf makes of a null pointer, as well as hexadecimal. */
static void scan_pointer(struct scanner *input, const struct field *field) {
  if (__scan_peek(input) != '(') {
    scan_integer(input, field, 16);
    return;
  }
  for (const char *next = "(nil)"; *next; next++) {
    if (!__scan_match(input, *next)) return;
  }
  accept(input);
  if (field->target) *(void **)field->target = NULL;
}

static void scan_real(struct scanner *input, const struct field *field) {
  if (field->length == PLAIN) {
    float value = __scan_float(input);
    if (field->target && is_whole_number(input)) *(float *)field->target = value;
  } else {
    double value = __scan_double(input);
    if (field->target && is_whole_number(input)) *(double *)field->target = value;
  }
}

static enum outcome scan_number(struct scanner *input, const struct field *field) {
  input->accepted = 0;
  if (field->width) input->limit = input->taken + field->width;
  switch (field->letter) {
    case 'i': scan_integer(input, field, 0); break;
    case 'o': scan_integer(input, field, 8); break;
    case 'd': case 'u': scan_integer(input, field, 10); break;
    case 'x': case 'X': scan_integer(input, field, 16); break;
    case 'p': scan_pointer(input, field); break;
    default:
      if (is_float_conversion(field->letter)) scan_real(input, field);
  }
  input->limit = NO_LIMIT;
  return is_whole_number(input) ? MATCHED : MISMATCH;
}

static enum outcome convert(struct scanner *input, const struct field *field) {
  if (field->letter == 'n') {
    if (field->target) store_integer(field->target, field->length, input->taken);
    return MATCHED;
  }
  int keeps_space = field->letter == 'c' || field->letter == '[';
  if (!keeps_space) __scan_space(input);
  if (__scan_peek(input) == EOF) return NO_INPUT;
  return keeps_space || field->letter == 's' ? scan_text(input, field) : scan_number(input, field);
}

static enum outcome match_literal(struct scanner *input, unsigned char expected) {
  int next = __scan_peek(input);
  if (next != expected) return next == EOF ? NO_INPUT : MISMATCH;
  take(input);
  return MATCHED;
}

static int scan(struct scanner *input, const char *format, va_list arguments) {
  va_list rest;
  va_copy(rest, arguments);
  enum outcome outcome = MATCHED;
  int assigned = 0;
  for (; *format && outcome == MATCHED; format++) {
    if (is_space(*format)) {
      __scan_space(input);
    } else if (*format != '%') {
      outcome = match_literal(input, *format);
    } else if (format[1] == '%') {
      __scan_space(input);
      outcome = match_literal(input, *++format);
    } else {
      struct field field;
      format = parse_field(&field, format + 1, &rest);
      if (!*format) break;
      outcome = convert(input, &field);
      assigned += outcome == MATCHED && field.target && field.letter != 'n';
    }
  }
  va_end(rest);
  return outcome == NO_INPUT && assigned == 0 ? EOF : assigned;
}

int vfscanf(FILE *stream, const char *format, va_list arguments) {
  LOCK_LIBRARY();
  struct scanner input = {.stream = stream, .peek_stream = __peek, .limit = NO_LIMIT};
  return scan(&input, format, arguments);
}

int vsscanf(const char *text, const char *format, va_list arguments) {
  struct scanner input = scanner_of(text);
  return scan(&input, format, arguments);
}

int vscanf(const char *format, va_list arguments) {
  return vfscanf(stdin, format, arguments);
}

int scanf(const char *format, ...) {
  RETURN_WITH_ARGUMENTS(vfscanf(stdin, format, arguments));
}

int fscanf(FILE *stream, const char *format, ...) {
  RETURN_WITH_ARGUMENTS(vfscanf(stream, format, arguments));
}

int sscanf(const char *text, const char *format, ...) {
  RETURN_WITH_ARGUMENTS(vsscanf(text, format, arguments));
}
