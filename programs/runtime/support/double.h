/* A double as bits. Tests on these are inline, where a comparison of doubles is a call. */
#ifndef DOUBLE_H
#define DOUBLE_H

#include <stdint.h>

#define FRACTION_BITS 52
#define EXPONENT_BIAS 1023
#define SIGN_BIT (1ull << 63)
#define LEADING_BIT (1ull << FRACTION_BITS)
#define INFINITY_BITS (0x7ffull << FRACTION_BITS)

union double_bits {
  double value;
  uint64_t bits;
};

union float_bits {
  float value;
  uint32_t bits;
};

static inline uint64_t bits_of(double x) {
  return (union double_bits){.value = x}.bits;
}

static inline double double_of(uint64_t bits) {
  return (union double_bits){.bits = bits}.value;
}

static inline float float_of(uint32_t bits) {
  return (union float_bits){.bits = bits}.value;
}

/* These order as the magnitudes do, with the NaNs last. */
static inline uint64_t magnitude_bits(double x) {
  return bits_of(x) & ~SIGN_BIT;
}

static inline int biased_exponent(double x) {
  return magnitude_bits(x) >> FRACTION_BITS;
}

static inline int is_negative(double x) {
  return bits_of(x) >> 63;
}

static inline int is_zero(double x) {
  return magnitude_bits(x) == 0;
}

static inline int is_finite(double x) {
  return magnitude_bits(x) < INFINITY_BITS;
}

static inline int is_infinite(double x) {
  return magnitude_bits(x) == INFINITY_BITS;
}

static inline int is_nan(double x) {
  return magnitude_bits(x) > INFINITY_BITS;
}

static inline double with_sign(int negative, double x) {
  return double_of(magnitude_bits(x) | (negative ? SIGN_BIT : 0));
}

/* A finite magnitude is whole_significand(x) * 2^unit_exponent(x). */
static inline uint64_t whole_significand(double x) {
  return (bits_of(x) & (LEADING_BIT - 1)) | (biased_exponent(x) ? LEADING_BIT : 0);
}

static inline int unit_exponent(double x) {
  return (biased_exponent(x) ? biased_exponent(x) : 1) - EXPONENT_BIAS - FRACTION_BITS;
}

#endif
