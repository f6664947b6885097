/*
 * Motion estimation: for each 8x8 block of a frame, a full search of the frame before for the
 * least sum of absolute differences.
 *
 * Check: each block was made by moving a piece of that frame and adding a little noise. The
 * search finds the move, and the sum is that of the noise.
 */
#include "kernel.h"

enum { SIDE = 8, RANGE = 3, ACROSS = 3, BLOCKS = ACROSS * ACROSS };
enum { WIDTH = ACROSS * SIDE + 2 * RANGE };

struct match {
  int dx, dy, cost;
};

static uint8_t previous[WIDTH * WIDTH], current[WIDTH * WIDTH];
static struct match planted[BLOCKS], found[BLOCKS];

static int corner_of(int block) {
  return (RANGE + block / ACROSS * SIDE) * WIDTH + RANGE + block % ACROSS * SIDE;
}

static int difference(const uint8_t *a, const uint8_t *b) {
  int sum = 0;
  for (int y = 0; y < SIDE; y++, a += WIDTH, b += WIDTH) {
    for (int x = 0; x < SIDE; x++) sum += magnitude(a[x] - b[x]);
  }
  return sum;
}

NOINLINE void kernel(struct match *matches, const uint8_t *frame, const uint8_t *reference) {
  for (int block = 0; block < BLOCKS; block++) {
    int corner = corner_of(block);
    struct match best = {0, 0, INT32_MAX};
    for (int dy = -RANGE; dy <= RANGE; dy++) {
      for (int dx = -RANGE; dx <= RANGE; dx++) {
        int cost = difference(frame + corner, reference + corner + dy * WIDTH + dx);
        if (cost < best.cost) best = (struct match){dx, dy, cost};
      }
    }
    matches[block] = best;
  }
}

static struct match plant(int block) {
  struct match move = {0, 0, 0};
  move.dx = random_between(-RANGE, RANGE);
  move.dy = random_between(-RANGE, RANGE);
  for (int i = 0; i < SIDE * SIDE; i++) {
    int at = corner_of(block) + i / SIDE * WIDTH + i % SIDE;
    int pixel = previous[at + move.dy * WIDTH + move.dx], noise = random_between(0, 7);
    current[at] = pixel < 128 ? pixel + noise : pixel - noise;
    move.cost += noise;
  }
  return move;
}

int main(void) {
  random_bytes(previous, LENGTH(previous));
  for (int block = 0; block < BLOCKS; block++) planted[block] = plant(block);

  kernel(found, current, previous);

  bool right = true;
  uint32_t checksum = 0;
  for (int block = 0; block < BLOCKS; block++) {
    struct match got = found[block], wanted = planted[block];
    right &= got.dx == wanted.dx && got.dy == wanted.dy && got.cost == wanted.cost;
    checksum = fold(fold(fold(checksum, got.dx), got.dy), got.cost);
  }
  return report("motion", checksum, right);
}
