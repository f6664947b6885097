/* What the macros in HP's headers, those of an old newlib, leave behind in compiled code. */
#include <assert.h>
#include <errno.h>
#include <stddef.h>

#include "../stdio/stream.h"

static struct {
  int unused;
  FILE *input, *output, *error;
} standard_streams = {0, &__standard_input, &__standard_output, &__standard_error};

void *_impure_ptr = &standard_streams;

_Static_assert(offsetof(FILE, unread) == 4 && offsetof(FILE, room) == 8, "as in getc and putc");
_Static_assert(offsetof(FILE, flags) == 12 && AT_END == 0x20 && FAILED == 0x40, "as in feof");
_Static_assert(offsetof(FILE, descriptor) == 14 && offsetof(FILE, least_room) == 24, "");

/* `getc` and `putc` have counted down past what the buffer has, and ask for the byte to be moved. */
int __srget(FILE *stream) {
  stream->unread = 0;
  return __get_byte(stream);
}

int __swbuf(int character, FILE *stream) {
  stream->room++;
  return __put_byte(character, stream);
}

int *__errno(void) { return &errno; }
int *errnoptr(void) { return &errno; }

void __assert(const char *file, int line, const char *condition) {
  __assert_fail(condition, file, line, NULL);
}

/* HUGE_VAL. */
const double __infinity[] = {__builtin_inf()};

enum { UPPER = 1, LOWER = 2, DIGIT = 4, SPACE = 8, MARK = 16, CONTROL = 32, HEX = 64, BLANK = 128 };

/* Designators that overlap keep the last value. */
#pragma clang diagnostic ignored "-Winitializer-overrides"
#define FROM(first, last) [1 + (first)... 1 + (last)]

/* The classes of EOF, and then of each character. */
const unsigned char _ctype_[1 + 256] = {
    FROM(0, 0x7f) = CONTROL,
    FROM('\t', '\r') = CONTROL | SPACE,
    FROM(' ', ' ') = SPACE | BLANK,
    FROM('!', '~') = MARK,
    FROM('0', '9') = DIGIT,
    FROM('A', 'Z') = UPPER,
    FROM('A', 'F') = UPPER | HEX,
    FROM('a', 'z') = LOWER,
    FROM('a', 'f') = LOWER | HEX,
};

const unsigned char *const __ctype_ptr = _ctype_ + 1;
