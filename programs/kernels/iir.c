/*
 * A sixth-order Butterworth low-pass filter at 0.15 of the sample rate, as three biquads in
 * direct form I with Q14 coefficients.
 *
 * Check: from start to end, the output is near the convolution of the input with the ideal
 * filter's impulse response, which comes from its transfer function.
 */
#include "kernel.h"

enum { SECTIONS = 3, SAMPLES = 1024, CHECK_EVERY = 68, TOLERANCE = 8 };

struct biquad {
  int16_t b0, b1, b2, a1, a2;
  int16_t x1, x2, y1, y2;
};

static struct biquad low_pass[SECTIONS] = {
    {.b0 = 1896, .b1 = 3791, .b2 = 1896, .a1 = -10812, .a2 = 2010},
    {.b0 = 2148, .b1 = 4296, .b2 = 2148, .a1 = -12252, .a2 = 4460},
    {.b0 = 2792, .b1 = 5584, .b2 = 2792, .a1 = -15926, .a2 = 10711},
};

/* In Q15. */
static const int16_t impulse_response[] = {
    85,   710,  2713, 6259, 9653, 10235, 6973, 1706, -2423, -3496, -1946, 306,
    1540, 1299, 265,  -585, -740, -337,  156,  371,  259,   9,     -160,  -162,
    -52,  55,   88,   49,   -9,   -41,   -34,  -6,   16,    20,    9,     -5,
    -10,  -7,   0,    4,    4,    1,     -2,   -2,   -1,    0,     1,     1,
};

static int16_t input[SAMPLES], output[SAMPLES];

NOINLINE void kernel(int16_t *restrict out, const int16_t *in, struct biquad *restrict sections,
                     int count) {
  for (int n = 0; n < count; n++) {
    int16_t x = in[n];
    for (struct biquad *s = sections; s < sections + SECTIONS; s++) {
      int32_t sum = s->b0 * x + s->b1 * s->x1 + s->b2 * s->x2 - s->a1 * s->y1 - s->a2 * s->y2;
      s->x2 = s->x1;
      s->x1 = x;
      s->y2 = s->y1;
      s->y1 = x = descale(sum, 14);
    }
    out[n] = x;
  }
}

static int convolved(int n) {
  int32_t sum = 0;
  for (int k = 0; k < LENGTH(impulse_response) && k <= n; k++) {
    sum += impulse_response[k] * input[n - k];
  }
  return descale(sum, 15);
}

int main(void) {
  for (int n = 0; n < SAMPLES; n++) input[n] = random_between(-8192, 8191);

  kernel(output, input, low_pass, SAMPLES);

  bool right = true;
  for (int n = SAMPLES - 1; n >= 0; n -= CHECK_EVERY) {
    right &= within(TOLERANCE, output[n], convolved(n));
  }
  uint32_t checksum = 0;
  for (int n = 0; n < SAMPLES; n++) checksum = fold(checksum, output[n]);
  return report("iir", checksum, right);
}
