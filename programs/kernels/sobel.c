/*
 * Sobel's edge detector on an 8-bit image: the sizes of both gradients, added and saturated.
 *
 * Check: a plain convolution with the two masks gives two corners and random pixels, and the
 * border is untouched.
 */
#include "kernel.h"

enum { WIDTH = 64, HEIGHT = 48, SPOT_CHECKS = 64 };

static uint8_t image[HEIGHT * WIDTH], edges[HEIGHT * WIDTH];

NOINLINE void kernel(uint8_t *restrict out, const uint8_t *in, int width, int height) {
  for (int y = 1; y < height - 1; y++) {
    const uint8_t *row = in + y * width, *above = row - width, *below = row + width;
    for (int x = 1; x < width - 1; x++) {
      int falling = below[x + 1] - above[x - 1], rising = above[x + 1] - below[x - 1];
      int across = falling + rising + 2 * (row[x + 1] - row[x - 1]);
      int down = falling - rising + 2 * (below[x] - above[x]);
      out[y * width + x] = clamp((magnitude(across) + magnitude(down)) >> 1, 0, 255);
    }
  }
}

static bool is_right(int x, int y) {
  static const int8_t mask[3][3] = {{-1, 0, 1}, {-2, 0, 2}, {-1, 0, 1}};
  int across = 0, down = 0;
  for (int j = 0; j < 3; j++) {
    for (int i = 0; i < 3; i++) {
      int pixel = image[(y + j - 1) * WIDTH + x + i - 1];
      across += mask[j][i] * pixel;
      down += mask[i][j] * pixel;
    }
  }
  return edges[y * WIDTH + x] == clamp((magnitude(across) + magnitude(down)) / 2, 0, 255);
}

int main(void) {
  random_bytes(image, LENGTH(image));

  kernel(edges, image, WIDTH, HEIGHT);

  bool right = is_right(1, 1) && is_right(WIDTH - 2, HEIGHT - 2);
  for (int i = 0; i < SPOT_CHECKS; i++) {
    int x = random_between(1, WIDTH - 2), y = random_between(1, HEIGHT - 2);
    right &= is_right(x, y);
  }
  for (int x = 0; x < WIDTH; x++) right &= (edges[x] | edges[(HEIGHT - 1) * WIDTH + x]) == 0;
  for (int y = 0; y < HEIGHT; y++) right &= (edges[y * WIDTH] | edges[y * WIDTH + WIDTH - 1]) == 0;
  uint32_t checksum = 0;
  for (int i = 0; i < LENGTH(edges); i++) checksum = fold(checksum, edges[i]);
  return report("sobel", checksum, right);
}
