/* Sorting and searching. */
#include <stdint.h>
#include <stdlib.h>

#include "../string/word.h"

/* Insertion is quicker than partitioning up to this many items. */
#define SHORT_RUN 8

struct items {
  size_t size;
  int are_words; /* Whether every item is a row of aligned words. */
  int (*compare)(const void *, const void *);
};

static int precedes(const struct items *items, const char *a, const char *b) {
  return items->compare(a, b) < 0;
}

#define SWAP_ALL(type, a, b, end)                                         \
  for (type *x = (type *)(a), *y = (type *)(b); x != (type *)(end);) {    \
    type held = *x;                                                       \
    *x++ = *y;                                                            \
    *y++ = held;                                                          \
  }

static __attribute__((noinline)) void swap(const struct items *items, char *a, char *b) {
  char *end = a + items->size;
  if (items->are_words) SWAP_ALL(word, a, b, end)
  else SWAP_ALL(char, a, b, end)
}

/* Swaps the two if they are out of order, and says whether they were. */
static int order(const struct items *items, char *a, char *b) {
  if (items->compare(a, b) <= 0) return 0;
  swap(items, a, b);
  return 1;
}

static void insertion_sort(const struct items *items, char *first, char *end) {
  size_t size = items->size;
  for (char *next = first + size; next < end; next += size) {
    for (char *item = next; item > first && order(items, item - size, item);) item -= size;
  }
}

static void sift_down(const struct items *items, char *first, size_t parent, size_t count) {
  size_t size = items->size;
  for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
    char *left = first + child * size;
    if (child + 1 < count && precedes(items, left, left + size)) child++;
    if (!order(items, first + child * size, first + parent * size)) return;
  }
}

static void heap_sort(const struct items *items, char *first, size_t count) {
  for (size_t parent = count / 2; parent-- > 0;) sift_down(items, first, parent, count);
  while (--count > 0) {
    swap(items, first, first + count * items->size);
    sift_down(items, first, 0, count);
  }
}

/* Puts the median of three items in its final place, between the lesser and the greater. */
static size_t partition(const struct items *items, char *first, size_t count) {
  size_t size = items->size, place = count;
  char *middle = first + count / 2 * size, *low = first, *high = first + count * size;
  char *second = first + size, *last = high - size;
  order(items, second, middle);
  if (order(items, middle, last)) order(items, second, middle);
  swap(items, first, middle);
  for (;;) {
    /* Both scans stop at equal items, which splits a run of them evenly. */
    do low += size;
    while (low < last && precedes(items, low, first));
    do high -= size, place--;
    while (high > first && precedes(items, first, high));
    if (low >= high) break;
    swap(items, low, high);
  }
  swap(items, first, high);
  return place;
}

/* Quicksort, which turns to heapsort after `depth` partitions, so no input is quadratic. */
static void sort(const struct items *items, char *first, size_t count, int depth) {
  while (count > SHORT_RUN) {
    if (depth-- == 0) {
      heap_sort(items, first, count);
      return;
    }
    size_t place = partition(items, first, count);
    sort(items, first + (place + 1) * items->size, count - place - 1, depth);
    count = place;
  }
  insertion_sort(items, first, first + count * items->size);
}

void qsort(void *base, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  if (count < 2 || size == 0) return;
  struct items items = {size, is_aligned((uintptr_t)base | size), compare};
  sort(&items, base, count, 2 * (32 - __builtin_clz(count)));
}

void *bsearch(const void *key, const void *base, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = low + (high - low) / 2;
    char *item = (char *)base + middle * size;
    int side = compare(key, item);
    if (side == 0) return item;
    if (side < 0) high = middle;
    else low = middle + 1;
  }
  return NULL;
}
