/* Blocks of memory. */
#define _GNU_SOURCE
#include <stdint.h>
#include <string.h>

#include "word.h"

/* Whether stepping both pointers brings them to the start of a word together. */
static inline int align_together(const void *a, const void *b) {
  return is_aligned((uintptr_t)a ^ (uintptr_t)b);
}

/* Each group is read before it is written: loads overlap, and `to` may lie just below `from`. */
#define COPY_FOUR(type, to, from)                                   \
  do {                                                              \
    const type *source = (const type *)(from);                      \
    type *target = (type *)(to);                                    \
    type a = source[0], b = source[1], c = source[2], d = source[3]; \
    target[0] = a, target[1] = b, target[2] = c, target[3] = d;     \
  } while (0)

static inline void *copy_upwards(void *destination, const void *origin, size_t count) {
  char *to = destination, *end = to + count;
  const char *from = origin;
  if (count >= WORD && align_together(to, from)) {
    while (!is_aligned((uintptr_t)to)) *to++ = *from++;
    for (; (size_t)(end - to) >= 4 * WORD; to += 4 * WORD, from += 4 * WORD) {
      COPY_FOUR(word, to, from);
    }
    for (; (size_t)(end - to) >= WORD; to += WORD, from += WORD) *(word *)to = *(const word *)from;
  } else {
    for (; end - to >= 4; to += 4, from += 4) COPY_FOUR(char, to, from);
  }
  while (to != end) *to++ = *from++;
  return destination;
}

void *memcpy(void *destination, const void *origin, size_t count) {
  return copy_upwards(destination, origin, count);
}

/* HP's compiler copies structures with this. */
void _bcopy(const void *origin, void *destination, size_t count) {
  copy_upwards(destination, origin, count);
}

void *memmove(void *destination, const void *origin, size_t count) {
  if ((uintptr_t)destination - (uintptr_t)origin >= count) {
    return copy_upwards(destination, origin, count);
  }
  char *start = destination, *to = start + count;
  const char *from = (const char *)origin + count;
  if (count >= WORD && align_together(to, from)) {
    while (!is_aligned((uintptr_t)to)) *--to = *--from;
    while ((size_t)(to - start) >= WORD) *(word *)(to -= WORD) = *(const word *)(from -= WORD);
  }
  while (to != start) *--to = *--from;
  return destination;
}

void *memset(void *destination, int byte, size_t count) {
  char *to = destination, *end = to + count;
  if (count >= WORD) {
    word pattern = EACH_BYTE(byte);
    while (!is_aligned((uintptr_t)to)) *to++ = byte;
    for (; (size_t)(end - to) >= 4 * WORD; to += 4 * WORD) {
      word *target = (word *)to;
      target[0] = target[1] = target[2] = target[3] = pattern;
    }
    for (; (size_t)(end - to) >= WORD; to += WORD) *(word *)to = pattern;
  }
  while (to != end) *to++ = byte;
  return destination;
}

int memcmp(const void *first, const void *second, size_t count) {
  const unsigned char *a = first, *b = second;
  if (is_aligned((uintptr_t)a | (uintptr_t)b)) {
    for (; count >= WORD && *(const word *)a == *(const word *)b; count -= WORD) {
      a += WORD, b += WORD;
    }
  }
  for (; count; count--, a++, b++) {
    if (*a != *b) return *a - *b;
  }
  return 0;
}

void *memchr(const void *block, int byte, size_t count) {
  for (const unsigned char *next = block; count; count--, next++) {
    if (*next == (unsigned char)byte) return (void *)next;
  }
  return NULL;
}

void *memrchr(const void *block, int byte, size_t count) {
  const unsigned char *bytes = block;
  while (count--) {
    if (bytes[count] == (unsigned char)byte) return (void *)(bytes + count);
  }
  return NULL;
}

void *mempcpy(void *destination, const void *origin, size_t count) {
  return (char *)memcpy(destination, origin, count) + count;
}

void *memccpy(void *destination, const void *origin, int last, size_t count) {
  unsigned char *to = destination;
  for (const unsigned char *from = origin; count; count--) {
    if ((*to++ = *from++) == (unsigned char)last) return to;
  }
  return NULL;
}

int bcmp(const void *first, const void *second, size_t count) {
  return memcmp(first, second, count);
}

void bcopy(const void *origin, void *destination, size_t count) {
  memmove(destination, origin, count);
}

void bzero(void *destination, size_t count) {
  memset(destination, 0, count);
}
