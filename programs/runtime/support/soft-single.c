/* Soft float in single precision, and its conversions to and from double. */
#include <stdint.h>

typedef uint32_t bits_t;
#define FRACTION_BITS 23
#define NAME(before, after) __##before##sf##after
#define HP_NAME(operation) _r_##operation

#include "soft-float.h"

#include "../hp/soft-float.h"

#define DOUBLE_FRACTION_BITS 52
#define DOUBLE_MAX_EXPONENT 2047
#define DOUBLE_BIAS 1023
#define EXTRA_BITS (DOUBLE_FRACTION_BITS - FRACTION_BITS)

uint64_t __extendsfdf2(bits_t a) {
  uint64_t sign = (uint64_t)(a & SIGN) << 32;
  if (magnitude_of(a) == 0) return sign;
  struct unpacked x = unpack(is_nan(a) ? a | QUIET : a);
  uint64_t exponent =
      x.exponent == MAX_EXPONENT ? DOUBLE_MAX_EXPONENT : x.exponent - BIAS + DOUBLE_BIAS;
  uint64_t fraction = fraction_of(x.significand);
  return sign | exponent << DOUBLE_FRACTION_BITS | fraction << EXTRA_BITS;
}

bits_t __truncdfsf2(uint64_t a) {
  int exponent = a >> DOUBLE_FRACTION_BITS & DOUBLE_MAX_EXPONENT;
  uint64_t fraction = a << (64 - DOUBLE_FRACTION_BITS) >> 1;
  if (RARELY(exponent == DOUBLE_MAX_EXPONENT && fraction != 0)) {
    return (a >> 32 & SIGN) | INVALID | fraction_of(a >> EXTRA_BITS);
  }
  /* Zero and the subnormals get a leading one too, and are still small enough to vanish. */
  return pack_aligned(a >> 63, 1ull << 63 | fraction, exponent - DOUBLE_BIAS);
}

ALIAS(_d_r, __extendsfdf2);
ALIAS(_r_d, __truncdfsf2);
ALIAS(__c6xabi_cvtfd, __extendsfdf2);
ALIAS(__c6xabi_cvtdf, __truncdfsf2);

#define EABI_NAME(before, after) __c6xabi_##before##f##after
#include "../c62x/soft-float.h"
