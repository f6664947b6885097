/*
 * 256-point complex FFTs in Q15: radix 2, decimation in time, halving in every stage.
 *
 * Check: in each frame, one random bin is near the direct sum that defines it, and the energy of
 * all bins is that of the samples (Parseval).
 */
#include "kernel.h"

enum { STAGES = 8, POINTS = 1 << STAGES, QUARTER = POINTS / 4, FRAMES = 2, TOLERANCE = 6 };

struct pair {
  int16_t re, im;
};

static const int16_t quarter_sine[QUARTER + 1] = {
    0,     804,   1608,  2410,  3212,  4011,  4808,  5602,  6393,  7179,  7962,  8739,  9512,
    10278, 11039, 11793, 12539, 13279, 14010, 14732, 15446, 16151, 16846, 17530, 18204, 18868,
    19519, 20159, 20787, 21403, 22005, 22594, 23170, 23731, 24279, 24811, 25329, 25832, 26319,
    26790, 27245, 27683, 28105, 28510, 28898, 29268, 29621, 29956, 30273, 30571, 30852, 31113,
    31356, 31580, 31785, 31971, 32137, 32285, 32412, 32521, 32609, 32678, 32728, 32757, 32767,
};

/* exp(-2 pi i k / POINTS) */
static struct pair twiddle[POINTS];
static struct pair samples[POINTS], spectrum[POINTS];

static int16_t sine(int step) {
  int half = step % (2 * QUARTER);
  int16_t value = quarter_sine[half <= QUARTER ? half : 2 * QUARTER - half];
  return step % POINTS < 2 * QUARTER ? value : -value;
}

static struct pair times(struct pair a, struct pair b) {
  return (struct pair){descale(a.re * b.re - a.im * b.im, 15),
                       descale(a.re * b.im + a.im * b.re, 15)};
}

static int reversed(int index) {
  index = (index & 0x0f) << 4 | index >> 4;
  index = (index & 0x33) << 2 | (index >> 2 & 0x33);
  return (index & 0x55) << 1 | (index >> 1 & 0x55);
}

NOINLINE void kernel(struct pair *restrict out, const struct pair *in) {
  for (int i = 0; i < POINTS; i++) out[reversed(i)] = in[i];
  for (int span = 1, stride = POINTS / 2; span < POINTS; span *= 2, stride /= 2) {
    for (int k = 0; k < span; k++) {
      struct pair w = twiddle[k * stride];
      for (int i = k; i < POINTS; i += 2 * span) {
        struct pair a = out[i], b = times(out[i + span], w);
        out[i] = (struct pair){(a.re + b.re) >> 1, (a.im + b.im) >> 1};
        out[i + span] = (struct pair){(a.re - b.re) >> 1, (a.im - b.im) >> 1};
      }
    }
  }
}

static bool bin_is_right(int bin) {
  int32_t re = 0, im = 0;
  for (int n = 0; n < POINTS; n++) {
    struct pair term = times(samples[n], twiddle[n * bin % POINTS]);
    re += term.re;
    im += term.im;
  }
  return within(TOLERANCE, spectrum[bin].re, descale(re, STAGES)) &&
         within(TOLERANCE, spectrum[bin].im, descale(im, STAGES));
}

static int32_t energy(const struct pair *values, int shift) {
  int32_t sum = 0;
  for (const struct pair *v = values; v < values + POINTS; v++) {
    sum += (v->re * v->re + v->im * v->im) >> shift;
  }
  return sum;
}

int main(void) {
  for (int k = 0; k < POINTS; k++) twiddle[k] = (struct pair){sine(k + QUARTER), -sine(k)};

  bool right = true;
  uint32_t checksum = 0;
  for (int frame = 0; frame < FRAMES; frame++) {
    for (int n = 0; n < POINTS; n++) {
      samples[n].re = random_between(-16384, 16383);
      samples[n].im = random_between(-16384, 16383);
    }

    kernel(spectrum, samples);

    int32_t expected = energy(samples, STAGES);
    right &= within(expected >> 9, energy(spectrum, 0), expected);
    right &= bin_is_right(random_between(0, POINTS - 1));
    for (int k = 0; k < POINTS; k++) {
      checksum = fold(fold(checksum, spectrum[k].re), spectrum[k].im);
    }
  }
  return report("fft", checksum, right);
}
