/*
 * Quicksort of random words: the median of three as the pivot, recursion into the shorter part,
 * and insertion for short runs.
 *
 * Check: the result is in order, and has the same sum and sum of squares as the input.
 */
#include "kernel.h"

enum { COUNT = 640, SHORT_RUN = 8 };

static uint32_t values[COUNT];

static void swap(uint32_t *a, uint32_t *b) {
  uint32_t kept = *a;
  *a = *b;
  *b = kept;
}

static void order(uint32_t *a, uint32_t *b) {
  if (*a > *b) swap(a, b);
}

static void insertion_sort(uint32_t *run, int count) {
  for (int i = 1; i < count; i++) {
    uint32_t value = run[i];
    int place = i;
    for (; place > 0 && run[place - 1] > value; place--) run[place] = run[place - 1];
    run[place] = value;
  }
}

/* Returns the length of a first part in which nothing is greater than anything after it. */
static int partition(uint32_t *run, int count) {
  uint32_t *low = run, *middle = run + count / 2, *high = run + count - 1;
  order(low, middle);
  order(middle, high);
  order(low, middle);
  for (uint32_t pivot = *middle;; swap(low, high)) {
    do low++;
    while (*low < pivot);
    do high--;
    while (*high > pivot);
    if (low >= high) return (int)(low - run);
  }
}

NOINLINE void kernel(uint32_t *run, int count) {
  while (count > SHORT_RUN) {
    int split = partition(run, count);
    if (split < count - split) {
      kernel(run, split);
      run += split;
      count -= split;
    } else {
      kernel(run + split, count - split);
      count = split;
    }
  }
  insertion_sort(run, count);
}

int main(void) {
  uint32_t sum = 0, squares = 0;
  for (int i = 0; i < COUNT; i++) {
    values[i] = random_word();
    sum += values[i];
    squares += values[i] * values[i];
  }

  kernel(values, COUNT);

  bool in_order = true;
  uint32_t checksum = 0;
  for (int i = 0; i < COUNT; i++) {
    in_order &= i == 0 || values[i - 1] <= values[i];
    sum -= values[i];
    squares -= values[i] * values[i];
    checksum = fold(checksum, values[i]);
  }
  return report("quicksort", checksum, in_order && sum == 0 && squares == 0);
}
