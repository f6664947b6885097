/*
 * A 16-tap FIR filter in Q15, with TI's intrinsics. It reads two samples a word, and its gain is so
 * high that a square wave drives it into saturation. It prints the same on every machine:
 *
 *   vliwsim run programs/examples/c6201/saturating-filter.c -m c6201 --profile
 *   vliwsim run programs/examples/c6201/saturating-filter.c -m vex --profile
 */
#include <c6x.h>
#include <limits.h>
#include <stdio.h>

#define TAPS 16
#define OUTPUTS 64

#pragma DATA_ALIGN(taps, 4)
const short taps[TAPS] = {-420, -610, 0,    1500, 3600, 5700, 7300, 8100,
                          8100, 7300, 5700, 3600, 1500, 0,    -610, -420};

#pragma DATA_ALIGN(input, 4)
short input[2 * OUTPUTS + TAPS];
short output[OUTPUTS];

/* Keeps every second output, so that each window starts at a word. */
__attribute__((noinline)) void decimate(const short *restrict x, const short *restrict h,
                                        short *restrict y, int count) {
  for (int i = 0; i < count; i++) {
    /* Two sums, so that the order of the halves in a word does not matter. */
    int low = 0, high = 0;
#pragma MUST_ITERATE(TAPS / 2, TAPS / 2)
    for (int j = 0; j < TAPS; j += 2) {
      int samples = _amem4_const(&x[2 * i + j]), weights = _amem4_const(&h[j]);
      low = _sadd(low, _smpy(samples, weights));
      high = _sadd(high, _smpyh(samples, weights));
    }
    y[i] = _sadd(_sadd(low, high), 0x8000) >> 16;
  }
}

int main(void) {
  for (int i = 0; i < 2 * OUTPUTS + TAPS; i++) input[i] = (i & 16 ? -200 : 200) * i;
  decimate(input, taps, output, OUTPUTS);

  int clipped = 0, sum = 0;
  unsigned headroom = 15;
  for (int i = 0; i < OUTPUTS; i++) {
    clipped += output[i] == SHRT_MAX || output[i] == SHRT_MIN;
    sum += _abs(output[i]);
    if (i < OUTPUTS / 4 && _norm(output[i]) - 16 < headroom) headroom = _norm(output[i]) - 16;
  }
  printf("%d of %d outputs clipped, mean magnitude %d, headroom of the first quarter: %u bits\n",
         clipped, OUTPUTS, sum / OUTPUTS, headroom);
  return 0;
}
