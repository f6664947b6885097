/* Wide strings and arrays. */
#include <string.h>
#include <wchar.h>

typedef wchar_t char_t, ordered_t, sought_t;
#define NAME(stem) wcs##stem

#include "any-width.h"

size_t wcslen(const wchar_t *text) {
  return wcschr(text, 0) - text;
}

wchar_t *wmemcpy(wchar_t *destination, const wchar_t *origin, size_t count) {
  return memcpy(destination, origin, count * sizeof *origin);
}

wchar_t *wmemmove(wchar_t *destination, const wchar_t *origin, size_t count) {
  return memmove(destination, origin, count * sizeof *origin);
}

wchar_t *wmemset(wchar_t *destination, wchar_t value, size_t count) {
  while (count--) destination[count] = value;
  return destination;
}

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t count) {
  for (; count; count--, a++, b++) {
    if (*a != *b) return compare_characters(*a, *b);
  }
  return 0;
}

wchar_t *wmemchr(const wchar_t *array, wchar_t sought, size_t count) {
  for (; count; count--, array++) {
    if (*array == sought) return (wchar_t *)array;
  }
  return NULL;
}
