/*
 * Jacobi relaxation of heat in a plate with fixed edges: each sweep replaces every inner point
 * with the mean of its four neighbours.
 *
 * Check: far from the edges, a point is the mean of the first values over all random walks with
 * one step a sweep. Along the two diagonals such a walk is binomial, so the sum is direct.
 * Around the rim, the edges are unchanged and the last sweep has reached the points next to them.
 */
#include "kernel.h"

enum { SIDE = 26, SWEEPS = 8, SPOT_CHECKS = 4 };

typedef int32_t plate[SIDE][SIDE];

static plate first, even, odd;

static void sweep(int32_t (*restrict to)[SIDE], plate from) {
  for (int y = 1; y < SIDE - 1; y++) {
    for (int x = 1; x < SIDE - 1; x++) {
      to[y][x] = descale(from[y - 1][x] + from[y][x - 1] + from[y][x + 1] + from[y + 1][x], 2);
    }
  }
}

/* The number of sweeps is even, and the spare plate has the same edges. */
NOINLINE void kernel(plate heat, plate spare, int sweeps) {
  for (int done = 0; done < sweeps; done += 2) {
    sweep(spare, heat);
    sweep(heat, spare);
  }
}

static int32_t mean_over_walks(int x, int y) {
  static const int16_t choose[SWEEPS + 1] = {1, 8, 28, 56, 70, 56, 28, 8, 1};
  int32_t sum = 0;
  for (int i = 0; i <= SWEEPS; i++) {
    int32_t diagonal = 0;
    for (int j = 0; j <= SWEEPS; j++) diagonal += choose[j] * first[y + i - j][x + i + j - SWEEPS];
    sum += choose[i] * descale(diagonal, SWEEPS);
  }
  return descale(sum, SWEEPS);
}

/* Takes a point of an edge, and the step from there into the plate. */
static bool rim_is_right(int x, int y, int dx, int dy) {
  bool fixed = even[y][x] == first[y][x] && odd[y][x] == first[y][x];
  x += dx;
  y += dy;
  int32_t neighbours = odd[y - 1][x] + odd[y + 1][x] + odd[y][x - 1] + odd[y][x + 1];
  return fixed && within(2, 4 * even[y][x], neighbours);
}

int main(void) {
  for (int y = 0; y < SIDE; y++) {
    for (int x = 0; x < SIDE; x++) first[y][x] = even[y][x] = odd[y][x] = random_between(0, 65535);
  }

  kernel(even, odd, SWEEPS);

  bool right = true;
  for (int i = 0; i < SPOT_CHECKS; i++) {
    int x = random_between(SWEEPS, SIDE - 1 - SWEEPS);
    int y = random_between(SWEEPS, SIDE - 1 - SWEEPS);
    /* Every sweep rounds by a half at most, and the direct sum does so twice. */
    right &= within(SWEEPS / 2 + 1, even[y][x], mean_over_walks(x, y));
  }
  for (int i = 1; i < SIDE - 1; i++) {
    right &= rim_is_right(i, 0, 0, 1) && rim_is_right(i, SIDE - 1, 0, -1);
    right &= rim_is_right(0, i, 1, 0) && rim_is_right(SIDE - 1, i, -1, 0);
  }
  uint32_t checksum = 0;
  for (int y = 0; y < SIDE; y++) {
    for (int x = 0; x < SIDE; x++) checksum = fold(checksum, even[y][x]);
  }
  return report("jacobi", checksum, right);
}
