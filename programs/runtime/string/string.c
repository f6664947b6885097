/* Strings of bytes. Standard functions call only standard ones, as a program may own the rest. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>

#include "ascii.h"
#include "word.h"

typedef char char_t;
typedef unsigned char ordered_t;
typedef int sought_t;
#define NAME(stem) str##stem

#include "any-width.h"

/* Taking 1 from each byte sets a top bit that was clear only if some byte was zero. */
static inline int has_zero_byte(word bytes) {
  return ((bytes - EACH_BYTE(1)) & ~bytes & EACH_BYTE(0x80)) != 0;
}

/* Reads past the end only within a word, which lies in the same memory. */
size_t strlen(const char *text) {
  const char *end = text;
  for (; !is_aligned((uintptr_t)end); end++) {
    if (!*end) return end - text;
  }
  while (!has_zero_byte(*(const word *)end)) end += WORD;
  int first = end[0] != 0, second = first & (end[1] != 0), third = second & (end[2] != 0);
  return end - text + first + second + third;
}

size_t strnlen(const char *text, size_t limit) {
  size_t length = 0;
  while (length < limit && text[length]) length++;
  return length;
}

char *stpcpy(char *to, const char *text) {
  while ((*to = *text++)) to++;
  return to;
}

char *stpncpy(char *to, const char *text, size_t count) {
  return strncpy(to, text, count) + strnlen(text, count);
}

char *strndup(const char *text, size_t limit) {
  size_t length = strnlen(text, limit);
  char *copy = malloc(length + 1);
  if (!copy) return NULL;
  copy[length] = '\0';
  return memcpy(copy, text, length);
}

char *strdup(const char *text) {
  return strndup(text, -1);
}

int strncasecmp(const char *a, const char *b, size_t count) {
  if (count == 0) return 0;
  while (--count && to_lower(*a) == to_lower(*b) && *a) a++, b++;
  return compare_characters(to_lower(*a), to_lower(*b));
}

int strcasecmp(const char *a, const char *b) {
  return strncasecmp(a, b, -1);
}

int strcoll(const char *a, const char *b) {
  return strcmp(a, b);
}

size_t strxfrm(char *destination, const char *text, size_t size) {
  size_t length = strlen(text);
  if (length < size) strcpy(destination, text);
  return length;
}

size_t strspn(const char *text, const char *accepted) {
  size_t length = 0;
  while (text[length] && strchr(accepted, text[length])) length++;
  return length;
}

size_t strcspn(const char *text, const char *rejected) {
  size_t length = 0;
  while (!strchr(rejected, text[length])) length++;
  return length;
}

char *strpbrk(const char *text, const char *sought) {
  text += strcspn(text, sought);
  return *text ? (char *)text : NULL;
}

/* Ends `text` at its first separator. Gives what follows, or null if there is no separator. */
static char *cut(char *text, const char *separators) {
  char *end = strpbrk(text, separators);
  if (end) *end++ = '\0';
  return end;
}

char *strsep(char **rest, const char *separators) {
  char *field = *rest;
  if (field) *rest = cut(field, separators);
  return field;
}

static char *next_token(char *text, const char *separators, char **rest) {
  if (!text) text = *rest;
  if (!text) return NULL;
  text += strspn(text, separators);
  *rest = cut(text, separators);
  return *text ? text : NULL;
}

char *strtok(char *text, const char *separators) {
  static char *rest;
  return next_token(text, separators, &rest);
}

char *strtok_r(char *text, const char *separators, char **rest) {
  return next_token(text, separators, rest);
}

char *index(const char *text, int sought) {
  return strchr(text, sought);
}

char *rindex(const char *text, int sought) {
  return strrchr(text, sought);
}
