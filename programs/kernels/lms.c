/*
 * An echo canceller: a 12-tap adaptive filter in Q15, trained by least mean squares.
 *
 * Check: the echo comes from reflections of random strength at the first tap, the last and one
 * between. The residue starts as the whole echo, and the weights end up near just those.
 */
#include "kernel.h"

enum { TAPS = 12, SAMPLES = 320, TOLERANCE = 24 };

static int16_t echo_path[TAPS], learned[TAPS];
static int16_t speaker[TAPS + SAMPLES], microphone[SAMPLES], residue[SAMPLES];

/* The far signal has TAPS samples of history before it. */
NOINLINE void kernel(int16_t *restrict errors, int16_t *restrict weights, const int16_t *far,
                     const int16_t *heard, int count) {
  for (int n = 0; n < count; n++) {
    int32_t estimate = 0;
    for (int k = 0; k < TAPS; k++) estimate += weights[k] * far[n - k];
    int16_t error = heard[n] - descale(estimate, 15);
    for (int k = 0; k < TAPS; k++) weights[k] += descale(error * far[n - k], 15);
    errors[n] = error;
  }
}

int main(void) {
  int16_t *far = speaker + TAPS;
  for (int n = 0; n < LENGTH(speaker); n++) speaker[n] = random_between(-15000, 15000);
  int delays[] = {0, random_between(1, TAPS - 2), TAPS - 1};
  for (int i = 0; i < LENGTH(delays); i++) {
    int delay = delays[i], strength = random_between(-10000, 10000);
    echo_path[delay] = strength;
    for (int n = 0; n < SAMPLES; n++) microphone[n] += descale(strength * far[n - delay], 15);
  }

  kernel(residue, learned, far, microphone, SAMPLES);

  bool right = residue[0] == microphone[0];
  for (int k = 0; k < TAPS; k++) right &= within(TOLERANCE, learned[k], echo_path[k]);
  uint32_t checksum = 0;
  for (int n = 0; n < SAMPLES; n++) checksum = fold(checksum, residue[n]);
  return report("lms", checksum, right);
}
