/*
 * Gaussian elimination with partial pivoting, on 10 equations in double precision.
 *
 * Check: the right-hand side is made from whole numbers, and the solution is within a millionth
 * of them. The checksum is of the rounded solution, so it does not depend on excess precision.
 */
#include "kernel.h"

enum { N = 10 };

/* The last column is the right-hand side. */
static double equations[N][N + 1];

static double size_of(double value) {
  return value < 0 ? -value : value;
}

static void raise_pivot(double (*rows)[N + 1], int column) {
  int best = column;
  for (int row = column + 1; row < N; row++) {
    if (size_of(rows[row][column]) > size_of(rows[best][column])) best = row;
  }
  for (int i = column; i <= N; i++) {
    double kept = rows[column][i];
    rows[column][i] = rows[best][i];
    rows[best][i] = kept;
  }
}

NOINLINE void kernel(double *restrict x, double (*rows)[N + 1]) {
  for (int column = 0; column < N; column++) {
    raise_pivot(rows, column);
    for (int row = column + 1; row < N; row++) {
      double factor = rows[row][column] / rows[column][column];
      for (int i = column + 1; i <= N; i++) rows[row][i] -= factor * rows[column][i];
    }
  }
  for (int row = N - 1; row >= 0; row--) {
    double rest = rows[row][N];
    for (int i = row + 1; i < N; i++) rest -= rows[row][i] * x[i];
    x[row] = rest / rows[row][row];
  }
}

int main(void) {
  int wanted[N];
  for (int i = 0; i < N; i++) wanted[i] = random_between(1, 1000);
  /*
   * Each row has one entry that outweighs the rest, in a column of its own: never singular. The
   * diagonal is zero, so there is no way without pivoting.
   */
  int offset = random_between(1, N - 1);
  for (int row = 0; row < N; row++) {
    int sum = 0;
    for (int i = 0; i < N; i++) {
      int entry = i == (row + offset) % N ? 100 * N : i == row ? 0 : random_between(-100, 100);
      equations[row][i] = entry;
      sum += entry * wanted[i];
    }
    equations[row][N] = sum;
  }

  double solution[N];
  kernel(solution, equations);

  bool right = true;
  uint32_t checksum = 0;
  for (int i = 0; i < N; i++) {
    right &= size_of(solution[i] - wanted[i]) < 1e-6;
    checksum = fold(checksum, right ? (uint32_t)(solution[i] + 0.5) : 0);
  }
  return report("gauss", checksum, right);
}
