/*
 * An echo canceller: a 12-tap adaptive filter in Q15, trained by least mean squares.
 *
 * Check: the echo comes from three reflections of random delay and strength, and the weights end
 * up near just those.
 */
#include "kernel.h"

enum { TAPS = 12, SAMPLES = 320, REFLECTIONS = 3, TOLERANCE = 24 };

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
  for (int i = 0; i < REFLECTIONS; i++) {
    int delay = random_between(0, TAPS - 1), strength = random_between(-10000, 10000);
    echo_path[delay] += strength;
    for (int n = 0; n < SAMPLES; n++) microphone[n] += descale(strength * far[n - delay], 15);
  }

  kernel(residue, learned, far, microphone, SAMPLES);

  bool right = true;
  for (int k = 0; k < TAPS; k++) right &= within(TOLERANCE, learned[k], echo_path[k]);
  uint32_t checksum = 0;
  for (int n = 0; n < SAMPLES; n++) checksum = fold(checksum, residue[n]);
  return report("lms", checksum, right);
}
