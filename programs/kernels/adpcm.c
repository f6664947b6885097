/*
 * The IMA ADPCM codec: 16-bit samples to 4-bit codes, and back.
 *
 * Check: a short signal comes back as it does through Python's audioop, and a random smooth one
 * comes back with an error below a sixteenth of its mean size.
 */
#include "kernel.h"

enum { SAMPLES = 1024, SIGN = 8 };

static const int16_t step_sizes[89] = {
    7,     8,     9,     10,    11,    12,    13,    14,    16,    17,    19,   21,    23,
    25,    28,    31,    34,    37,    41,    45,    50,    55,    60,    66,   73,    80,
    88,    97,    107,   118,   130,   143,   157,   173,   190,   209,   230,  253,   279,
    307,   337,   371,   408,   449,   494,   544,   598,   658,   724,   796,  876,   963,
    1060,  1166,  1282,  1411,  1552,  1707,  1878,  2066,  2272,  2499,  2749, 3024,  3327,
    3660,  4026,  4428,  4871,  5358,  5894,  6484,  7132,  7845,  8630,  9493, 10442, 11487,
    12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
};
static const int8_t index_changes[8] = {-1, -1, -1, -1, 2, 4, 6, 8};

struct predictor {
  int sample;
  int index;
};

static int16_t original[SAMPLES], decoded[SAMPLES];
static uint8_t packed[SAMPLES / 2];

static inline int decode(struct predictor *state, int code) {
  int step = step_sizes[state->index], change = step >> 3;
  if (code & 4) change += step;
  if (code & 2) change += step >> 1;
  if (code & 1) change += step >> 2;
  state->index = clamp(state->index + index_changes[code & 7], 0, LENGTH(step_sizes) - 1);
  state->sample = clamp(state->sample + (code & SIGN ? -change : change), -32768, 32767);
  return state->sample;
}

static inline int encode(struct predictor *state, int sample) {
  int code = sample < state->sample ? SIGN : 0;
  int rest = magnitude(sample - state->sample), step = step_sizes[state->index];
  for (int bit = 4; bit != 0; bit >>= 1, step >>= 1) {
    if (rest < step) continue;
    code |= bit;
    rest -= step;
  }
  decode(state, code);
  return code;
}

/* The count is even. */
NOINLINE void kernel(int16_t *out, uint8_t *codes, const int16_t *in, int count) {
  struct predictor encoder = {0, 0}, decoder = {0, 0};
  for (int n = 0; n < count; n += 2) {
    int first = encode(&encoder, in[n]);
    codes[n / 2] = first << 4 | encode(&encoder, in[n + 1]);
  }
  for (int n = 0; n < count; n += 2) {
    out[n] = decode(&decoder, codes[n / 2] >> 4);
    out[n + 1] = decode(&decoder, codes[n / 2] & 15);
  }
}

static bool passes_known_signal(void) {
  static const int16_t in[16] = {0,     40,     200,    900,   4000, 15000, 32767, 32767,
                                 -2000, -32768, -32768, -9000, -100, 0,     5,     -5};
  static const int16_t expected[16] = {0,    11,    41,     104,    240,   533,  1164, 2521,
                                       -389, -6625, -19997, -10442, -1756, -177, 1258, -47};
  bool right = true;
  kernel(decoded, packed, in, 16);
  for (int n = 0; n < 16; n++) right &= decoded[n] == expected[n];
  return right;
}

int main(void) {
  bool right = passes_known_signal();

  /* Noise through a resonator, which sounds a little like a vowel. */
  for (int n = 0, position = 0, speed = 0; n < SAMPLES; n++) {
    speed += random_between(-128, 128) - (position >> 5) - (speed >> 5);
    position += speed;
    original[n] = clamp(position, -32768, 32767);
  }

  kernel(decoded, packed, original, SAMPLES);

  int32_t size = 0, error = 0;
  uint32_t checksum = 0;
  for (int n = 0; n < SAMPLES; n++) {
    size += magnitude(original[n]);
    error += magnitude(decoded[n] - original[n]);
    checksum = fold(checksum, decoded[n]);
  }
  return report("adpcm", checksum, right && error < size / 16);
}
