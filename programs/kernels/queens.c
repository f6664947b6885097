/*
 * All ways to place seven queens, by recursive backtracking that tries the columns in a random
 * order.
 *
 * Check: there are 40, and in each no two queens attack each other.
 */
#include "kernel.h"

enum { N = 7, SOLUTIONS = 40 };

struct search {
  uint8_t order[N];
  bool column_taken[N], rising_taken[2 * N], falling_taken[2 * N];
  uint8_t queens[N];
  int found;
  uint8_t solutions[SOLUTIONS][N];
};

static void mark(struct search *s, int row, int column, bool taken) {
  s->column_taken[column] = taken;
  s->rising_taken[row + column] = taken;
  s->falling_taken[row - column + N] = taken;
}

static bool is_attacked(const struct search *s, int row, int column) {
  return s->column_taken[column] || s->rising_taken[row + column] ||
         s->falling_taken[row - column + N];
}

NOINLINE void kernel(struct search *s, int row) {
  if (row == N) {
    for (int i = 0; i < N; i++) s->solutions[s->found % SOLUTIONS][i] = s->queens[i];
    s->found++;
    return;
  }
  for (int i = 0; i < N; i++) {
    int column = s->order[i];
    if (is_attacked(s, row, column)) continue;
    s->queens[row] = column;
    mark(s, row, column, true);
    kernel(s, row + 1);
    mark(s, row, column, false);
  }
}

static bool is_peaceful(const uint8_t *queens) {
  for (int row = 1; row < N; row++) {
    for (int above = 0; above < row; above++) {
      int apart = magnitude(queens[row] - queens[above]);
      if (apart == 0 || apart == row - above) return false;
    }
  }
  return true;
}

int main(void) {
  static struct search search;
  for (int column = 0; column < N; column++) {
    int place = random_between(0, column);
    search.order[column] = search.order[place];
    search.order[place] = column;
  }

  kernel(&search, 0);

  bool right = search.found == SOLUTIONS;
  uint32_t checksum = 0;
  for (int i = 0; i < SOLUTIONS; i++) {
    right &= is_peaceful(search.solutions[i]);
    for (int row = 0; row < N; row++) checksum = fold(checksum, search.solutions[i][row]);
  }
  return report("queens", checksum, right);
}
