/*
 * The 8x8 discrete cosine transform of JPEG and its inverse, by rows and columns, each split into
 * its even and odd halves.
 *
 * Check: the round trip gives every pixel back within 2, and random coefficients are near the
 * double sum that defines them.
 */
#include "kernel.h"

enum { BLOCKS = 24, SPOT_CHECKS = 12 };

/* cos(k pi / 16) in Q12. */
enum { C1 = 4017, C2 = 3784, C3 = 3406, C4 = 2896, C5 = 2276, C6 = 1567, C7 = 799 };

/* A pass halves, and drops the constants' fraction. Three more bits are kept between passes. */
enum { FIRST_SHIFT = 13 - 3, SECOND_SHIFT = 13 + 3 };

static uint8_t noise[64];
static int16_t pixels[BLOCKS][64], coefficients[BLOCKS][64], restored[BLOCKS][64];

/* Transforms the rows and writes them as columns, so that two passes do the whole block. */
static void forward_pass(int16_t *restrict out, const int16_t *in, int shift) {
  for (int row = 0; row < 8; row++, in += 8, out++) {
    int s0 = in[0] + in[7], s1 = in[1] + in[6], s2 = in[2] + in[5], s3 = in[3] + in[4];
    int d0 = in[0] - in[7], d1 = in[1] - in[6], d2 = in[2] - in[5], d3 = in[3] - in[4];
    out[8 * 0] = descale(C4 * (s0 + s1 + s2 + s3), shift);
    out[8 * 4] = descale(C4 * (s0 - s1 - s2 + s3), shift);
    out[8 * 2] = descale(C2 * (s0 - s3) + C6 * (s1 - s2), shift);
    out[8 * 6] = descale(C6 * (s0 - s3) - C2 * (s1 - s2), shift);
    out[8 * 1] = descale(C1 * d0 + C3 * d1 + C5 * d2 + C7 * d3, shift);
    out[8 * 3] = descale(C3 * d0 - C7 * d1 - C1 * d2 - C5 * d3, shift);
    out[8 * 5] = descale(C5 * d0 - C1 * d1 + C7 * d2 + C3 * d3, shift);
    out[8 * 7] = descale(C7 * d0 - C5 * d1 + C3 * d2 - C1 * d3, shift);
  }
}

static void inverse_pass(int16_t *restrict out, const int16_t *in, int shift) {
  for (int row = 0; row < 8; row++, in += 8, out++) {
    int sum = C4 * (in[0] + in[4]), difference = C4 * (in[0] - in[4]);
    int outer = C2 * in[2] + C6 * in[6], inner = C6 * in[2] - C2 * in[6];
    int even[4] = {sum + outer, difference + inner, difference - inner, sum - outer};
    int odd[4] = {
        C1 * in[1] + C3 * in[3] + C5 * in[5] + C7 * in[7],
        C3 * in[1] - C7 * in[3] - C1 * in[5] - C5 * in[7],
        C5 * in[1] - C1 * in[3] + C7 * in[5] + C3 * in[7],
        C7 * in[1] - C5 * in[3] + C3 * in[5] - C1 * in[7],
    };
    for (int i = 0; i < 4; i++) {
      out[8 * i] = descale(even[i] + odd[i], shift);
      out[8 * (7 - i)] = descale(even[i] - odd[i], shift);
    }
  }
}

NOINLINE void kernel(int16_t (*back)[64], int16_t (*transformed)[64], int16_t (*blocks)[64],
                     int count) {
  int16_t half_done[64];
  for (int block = 0; block < count; block++) {
    forward_pass(half_done, blocks[block], FIRST_SHIFT);
    forward_pass(transformed[block], half_done, SECOND_SHIFT);
    inverse_pass(half_done, transformed[block], FIRST_SHIFT);
    inverse_pass(back[block], half_done, SECOND_SHIFT);
  }
}

/* The basis function of a frequency at a position, in Q13. */
static int basis(int frequency, int position) {
  static const int16_t cosine[17] = {4096, C1,  C2,  C3,  C4,  C5,  C6,  C7,   0,
                                     -C7,  -C6, -C5, -C4, -C3, -C2, -C1, -4096};
  int angle = (2 * position + 1) * frequency % 32;
  return frequency == 0 ? C4 : cosine[angle <= 16 ? angle : 32 - angle];
}

static int by_definition(const int16_t *block, int v, int u) {
  int32_t sum = 0;
  for (int y = 0; y < 8; y++) {
    int32_t row = 0;
    for (int x = 0; x < 8; x++) row += block[8 * y + x] * basis(u, x);
    sum += descale(row, 8) * basis(v, y);
  }
  return descale(sum, 26 - 8);
}

int main(void) {
  for (int block = 0; block < BLOCKS; block++) {
    random_bytes(noise, 64);
    for (int i = 0; i < 64; i++) pixels[block][i] = noise[i] - 128;
  }

  kernel(restored, coefficients, pixels, BLOCKS);

  bool right = true;
  uint32_t checksum = 0;
  for (int block = 0; block < BLOCKS; block++) {
    for (int i = 0; i < 64; i++) {
      right &= within(2, restored[block][i], pixels[block][i]);
      checksum = fold(checksum, coefficients[block][i]);
    }
  }
  for (int i = 0; i < SPOT_CHECKS; i++) {
    int block = random_between(0, BLOCKS - 1), at = random_between(0, 63);
    right &= within(1, coefficients[block][at], by_definition(pixels[block], at / 8, at % 8));
  }
  return report("dct", checksum, right);
}
