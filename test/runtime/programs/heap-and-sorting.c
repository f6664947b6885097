/* The heap under mixed use, qsort, bsearch and the small functions of stdlib.h. */
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SLOTS 24
#define ITEMS 150

/* rand differs between libraries. */
static unsigned below(unsigned limit) {
  static unsigned state = 1;
  state = state * 69069 + 1;
  return (state >> 16) % limit;
}

static int is_filled(const unsigned char *block, size_t size, int byte) {
  return size == 0 || (block[0] == byte && block[size / 2] == byte && block[size - 1] == byte);
}

static void churn(void) {
  unsigned char *blocks[SLOTS] = {0};
  size_t sizes[SLOTS] = {0};
  int intact = 0, aligned = 0;
  for (int round = 0; round < 400; round++) {
    int slot = below(SLOTS), action = below(4);
    size_t size = 1 + below(below(4) ? 40 : 900), alignment = action == 3 ? 64 : 8;
    intact += is_filled(blocks[slot], sizes[slot], slot);
    if (action != 0) free(blocks[slot]);
    unsigned char *block = action == 0   ? realloc(blocks[slot], size)
                           : action == 1 ? calloc(size, 1)
                           : action == 2 ? malloc(size)
                                         : aligned_alloc(alignment, size);
    if (action == 0) intact += is_filled(block, size < sizes[slot] ? size : sizes[slot], slot);
    if (action == 1) intact += is_filled(block, size, 0);
    aligned += (uintptr_t)block % alignment == 0;
    blocks[slot] = memset(block, slot, sizes[slot] = size);
  }
  for (int slot = 0; slot < SLOTS; slot++) free(blocks[slot]);
  printf("%d intact, %d aligned\n", intact, aligned);
}

static void limits(void) {
  /* Together these are more than the memory, so freed blocks must be joined and used again. */
  int served = 0;
  for (int i = 0; i < 100; i++) {
    void *first = malloc(50000 + i * 100), *second = malloc(50000 + i * 100);
    served += first && second;
    free(first);
    free(second);
  }
  volatile size_t huge = SIZE_MAX - 2;
  int refused = !malloc(huge) + !calloc(huge / 2 + 3, 2);
  printf("%d served, %d refused, %d\n", served, refused, errno == ENOMEM);
}

static int compare_integers(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b;
}

static int compare_names(const void *a, const void *b) {
  return strcmp(a, b);
}

static void sorting(void) {
  int items[ITEMS], found = 0;
  for (int i = 0; i < ITEMS; i++) items[i] = below(100);
  qsort(items, ITEMS, sizeof *items, compare_integers);
  for (int i = 0; i < ITEMS; i++) printf("%d%c", items[i], i % 30 == 29 ? '\n' : ' ');
  for (int key = -1; key <= 100; key++) {
    found += bsearch(&key, items, ITEMS, sizeof *items, compare_integers) != NULL;
  }
  printf("%d found\n", found);

  char names[][3] = {"to", "be", "or", "no", "to", "be", "it", "is", "a", "do", "up", "of"};
  qsort(names, 12, sizeof *names, compare_names);
  for (int i = 0; i < 12; i++) printf("%s%c", names[i], i == 11 ? '\n' : ' ');
}

int main(void) {
  churn();
  limits();
  sorting();
  div_t small = div(-7, 2);
  lldiv_t large = lldiv(10000000000, -7);
  printf("%d %d %lld %lld\n", small.quot, small.rem, large.quot, large.rem);

  srand(5);
  int first = rand(), second = rand();
  srand(5);
  printf("%d %d\n", first == rand(), first != second);
}
