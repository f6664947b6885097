/* Classes of characters, inline for the library's own parsers. */
#ifndef ASCII_H
#define ASCII_H

#define NOT_A_DIGIT 36

static inline int is_between(int c, int first, int last) {
  return (unsigned)c - first <= (unsigned)(last - first);
}

static inline int is_digit(int c) {
  return is_between(c, '0', '9');
}

static inline int is_space(int c) {
  return c == ' ' || is_between(c, '\t', '\r');
}

static inline int to_lower(int c) {
  return is_between(c, 'A', 'Z') ? c - 'A' + 'a' : c;
}

/* In bases up to 36. */
static inline int digit_value(int c) {
  if (is_digit(c)) return c - '0';
  return is_between(to_lower(c), 'a', 'z') ? to_lower(c) - 'a' + 10 : NOT_A_DIGIT;
}

#endif
