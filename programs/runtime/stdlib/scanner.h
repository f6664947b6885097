/* Reads numbers from a string or a stream, for the strto functions and scanf alike. */
#ifndef SCANNER_H
#define SCANNER_H

#include <stdint.h>

#include "../stdio/stream.h"
#include "../string/ascii.h"

#define NO_LIMIT ((size_t)-1)

struct scanner {
  const char *text;
  /* Instead of `text`. Reached through a pointer, so that `strtol` does not link stdio. */
  FILE *stream;
  int (*peek_stream)(FILE *);
  size_t taken;
  size_t limit;    /* The input seems to end when `taken` comes to this. */
  size_t accepted; /* What `taken` was when the text read so far last made a whole number. */
};

static inline struct scanner scanner_of(const char *text) {
  return (struct scanner){.text = text, .limit = NO_LIMIT};
}

/* The next character, which stays unread, or EOF. */
int __scan_peek(struct scanner *input);

/* Takes the character that was peeked at. */
static inline void take(struct scanner *input) {
  input->taken++;
  if (input->stream) skip_input(input->stream, 1);
}

static inline void accept(struct scanner *input) {
  input->accepted = input->taken;
}

/* Takes the next character if it is `expected` in either case, and says whether it was. */
int __scan_match(struct scanner *input, char expected);

void __scan_space(struct scanner *input);

/* Takes any sign, and says whether it was a minus. */
static inline int scan_sign(struct scanner *input) {
  return !__scan_match(input, '+') && __scan_match(input, '-');
}

static inline void report_end(const struct scanner *input, char **end) {
  if (end) *end = (char *)input->text + input->accepted;
}

/*
 * These read what the strto functions do after the white space, and set errno as those do.
 * `max` is that of the result's type: long or long long, signed or not.
 */
uint64_t __scan_integer(struct scanner *input, int base, uint64_t max);
double __scan_double(struct scanner *input);
float __scan_float(struct scanner *input);

#endif
