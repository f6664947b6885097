/*
 * A 32-tap FIR filter on 16-bit samples, with full-precision output.
 *
 * Check: filtering multiplies polynomials, so at any point the output's polynomial is the product
 * of those of the signal and the taps. We try a random odd point, modulo 2^32.
 */
#include "kernel.h"

enum { TAPS = 32, SAMPLES = 256, SILENCE = TAPS - 1, OUTPUTS = SAMPLES + SILENCE };

static int16_t taps[TAPS];
static int16_t signal_in[SILENCE + SAMPLES + SILENCE];
static int32_t signal_out[OUTPUTS];

/* The input has TAPS - 1 samples of history before it. */
NOINLINE void kernel(int32_t *restrict out, const int16_t *in, const int16_t *weights, int count) {
  for (int n = 0; n < count; n++) {
    int32_t sum = 0;
    for (int k = 0; k < TAPS; k++) sum += weights[k] * in[n - k];
    out[n] = sum;
  }
}

static uint32_t polynomial(const int16_t *coefficients, int count, uint32_t point) {
  uint32_t value = 0;
  for (int i = 0; i < count; i++) value = value * point + coefficients[i];
  return value;
}

int main(void) {
  int16_t *samples = signal_in + SILENCE;
  for (int k = 0; k < TAPS; k++) taps[k] = random_between(-2047, 2047);
  for (int n = 0; n < SAMPLES; n++) samples[n] = random_between(-32768, 32767);

  kernel(signal_out, samples, taps, OUTPUTS);

  uint32_t point = random_word() | 1, product = 0;
  for (int n = 0; n < OUTPUTS; n++) product = product * point + signal_out[n];
  uint32_t expected = polynomial(samples, SAMPLES, point) * polynomial(taps, TAPS, point);
  return report("fir", product, product == expected);
}
