/*
 * A Viterbi decoder for the convolutional code of rate 1/2 and constraint length 7 (171 and 133
 * in octal), with hard decisions.
 *
 * Check: a random message is encoded, and bits are flipped, far enough apart for the code to
 * correct them. The decoder gives back the message and the number of flips.
 */
#include "kernel.h"

enum { MEMORY = 6, STATES = 1 << MEMORY, MESSAGE = 122, STEPS = MESSAGE + MEMORY };
enum { FIRST_TAPS = 0171, SECOND_TAPS = 0133, STEPS_PER_FLIP = 16, UNREACHED = 1000 };

/* The two bits that go out for each content of the shift register, newest bit lowest. */
static uint8_t symbol_for[2 * STATES];
static uint8_t message[STEPS], received[STEPS], decoded[STEPS];
/* For each step and state, the oldest bit of the state from which the best path came. */
static uint8_t decisions[STEPS][STATES];

static int parity(int bits) {
  bits ^= bits >> 4;
  bits ^= bits >> 2;
  return (bits ^ bits >> 1) & 1;
}

/* Returns the number of wrong bits on the best path from state 0 to state 0. */
NOINLINE int kernel(uint8_t *bits, const uint8_t *symbols, int steps) {
  int16_t metrics[2][STATES];
  for (int state = 0; state < STATES; state++) metrics[0][state] = state == 0 ? 0 : UNREACHED;

  for (int step = 0; step < steps; step++) {
    const int16_t *before = metrics[step & 1];
    int16_t *after = metrics[~step & 1];
    int symbol = symbols[step];
    /* Both sets of taps include both ends, so the branches of a butterfly cost `near` or `far`. */
    for (int pair = 0; pair < STATES / 2; pair++) {
      int wrong = symbol_for[2 * pair] ^ symbol;
      int near = (wrong & 1) + (wrong >> 1), far = 2 - near;
      int low = before[pair], high = before[pair + STATES / 2];
      bool even = high + far < low + near, odd = high + near < low + far;
      after[2 * pair] = even ? high + far : low + near;
      after[2 * pair + 1] = odd ? high + near : low + far;
      decisions[step][2 * pair] = even;
      decisions[step][2 * pair + 1] = odd;
    }
  }

  for (int step = steps - 1, state = 0; step >= 0; step--) {
    bits[step] = state & 1;
    state = state >> 1 | decisions[step][state] << (MEMORY - 1);
  }
  return metrics[steps & 1][0];
}

int main(void) {
  for (int bits = 0; bits < 2 * STATES; bits++) {
    symbol_for[bits] = parity(bits & FIRST_TAPS) << 1 | parity(bits & SECOND_TAPS);
  }
  for (int step = 0, bits = 0; step < STEPS; step++) {
    message[step] = step < MESSAGE ? random_between(0, 1) : 0;
    bits = (bits << 1 | message[step]) % (2 * STATES);
    received[step] = symbol_for[bits];
  }
  for (int start = 0; start < STEPS; start += STEPS_PER_FLIP) {
    int step = start + random_between(0, STEPS_PER_FLIP / 2);
    received[step] ^= random_between(1, 2);
  }

  int flips = kernel(decoded, received, STEPS);

  bool right = flips == STEPS / STEPS_PER_FLIP;
  uint32_t checksum = 0;
  for (int step = 0; step < STEPS; step++) {
    right &= decoded[step] == message[step];
    checksum = fold(checksum, decoded[step] << step % 24);
  }
  return report("viterbi", checksum, right);
}
