/* Integer building blocks of division, soft float and the mathematical functions. */
#ifndef INTEGER_H
#define INTEGER_H

#include <stdint.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define OUT_OF_LINE static __attribute__((noinline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)

#define WIDTH_OF(value) ((int)sizeof(value) * 8)

/* Of a 32-bit or 64-bit value that is not zero. */
#define LEADING_ZEROS(value) (sizeof(value) == 8 ? __builtin_clzll(value) : __builtin_clz(value))

/* A shift of any length that sets the lowest bit if it drops a one, so that rounding can tell. */
#define STICKY_SHIFT(value, count)                                                  \
  ((count) < WIDTH_OF(value)                                                        \
       ? (value) >> (count) | ((value) << 1 << (WIDTH_OF(value) - 1 - (count)) != 0) \
       : (value) != 0)

struct product {
  uint64_t high, low;
};

ALWAYS_INLINE uint64_t multiply_32(uint32_t a, uint32_t b) {
  return (uint64_t)a * b;
}

ALWAYS_INLINE struct product multiply_64(uint64_t a, uint64_t b) {
  uint64_t low = multiply_32(a, b);
  uint64_t first = multiply_32(a >> 32, b) + (low >> 32);
  uint64_t second = multiply_32(a, b >> 32) + (uint32_t)first;
  return (struct product){
      .high = multiply_32(a >> 32, b >> 32) + (first >> 32) + (second >> 32),
      .low = second << 32 | (uint32_t)low,
  };
}

/* The upper 32 bits of the product, from two of the halfword products that the cores have. */
ALWAYS_INLINE uint32_t multiply_32_16(uint32_t a, uint16_t b) {
  return (a >> 16) * b + ((a & 0xffff) * b >> 16);
}

extern const uint16_t __reciprocal_seeds[256];

/* 2^47 / d to 9 bits. Each Newton step, r (2 - d r), doubles them. */
ALWAYS_INLINE uint32_t reciprocal_seed(uint32_t d) {
  return __reciprocal_seeds[d >> 23 & 0xff];
}

/* Just under 2^47 / d, by one part in 2^13 at most, for a d with its top bit set. */
ALWAYS_INLINE uint16_t short_reciprocal(uint32_t d) {
  uint32_t seed = reciprocal_seed(d);
  return (seed * (~(seed * (d >> 16)) >> 16) >> 15) - 2;
}

/*
 * About 2^63 / d, for a d with its top bit set. It is less than 2^63 / (d + 1), so that d may be
 * the head of a longer number, and it falls short of 2^63 / d by at most 1.01 parts in 2^29.
 */
ALWAYS_INLINE uint32_t reciprocal(uint32_t d) {
  uint32_t seed = reciprocal_seed(d);
  uint32_t better = multiply_32_16(-multiply_32_16(d, seed), seed) << 1;
  /* 1 - d r, in units of 2^-31, is by now small enough for a halfword. */
  int16_t error = ~(multiply_32(d, better) >> 32);
  return better - 2 + (error * (int32_t)(better >> 16) >> 15);
}

#endif
