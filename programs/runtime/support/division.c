/* Integer division, which no core has. */
#include <signal.h>
#include <unistd.h>

#include "../system/system.h"
#include "integer.h"

/* Up to this many quotient bits, finding them one by one is quicker than a reciprocal. */
#define SHORT_QUOTIENT_BITS 6

/* Seed i is 2^15 / d, for the d at the middle of the i-th of 256 equal parts of [1/2, 1). */
#define SEED(i) ((1 << 25) / (513 + 2 * (i)))
#define SEEDS_4(i) SEED(i), SEED(i + 1), SEED(i + 2), SEED(i + 3)
#define SEEDS_16(i) SEEDS_4(i), SEEDS_4(i + 4), SEEDS_4(i + 8), SEEDS_4(i + 12)
#define SEEDS_64(i) SEEDS_16(i), SEEDS_16(i + 16), SEEDS_16(i + 32), SEEDS_16(i + 48)

const uint16_t __reciprocal_seeds[256] = {SEEDS_64(0), SEEDS_64(64), SEEDS_64(128), SEEDS_64(192)};

OUT_OF_LINE _Noreturn void fail_on_zero(void) {
  static const char message[] = "integer division by zero\n";
  if (__flush_streams) __flush_streams();
  __write(STDERR_FILENO, message, sizeof message - 1);
  __stop(SIGNALLED + SIGFPE);
}

ALWAYS_INLINE uint32_t divide_32(uint32_t n, uint32_t d, uint32_t *remainder) {
  if (RARELY(d == 0)) fail_on_zero();
  uint32_t quotient = 0;
  if (n >= d) {
    int zeros = LEADING_ZEROS(d), gap = zeros - LEADING_ZEROS(n);
    if (gap < SHORT_QUOTIENT_BITS) {
      d <<= gap;
      for (uint32_t bit = 1u << gap; bit; bit >>= 1, d >>= 1) {
        quotient |= n >= d ? bit : 0;
        n = n - d < n ? n - d : n;
      }
    } else {
      quotient = (uint32_t)(multiply_32(n, reciprocal(d << zeros)) >> 32) >> (31 - zeros);
      /*
       * The estimate is never too high, and only for a tiny divisor more than one too low.
       * Taking two steps a round stops Clang from seeing a division in this loop.
       */
      for (n -= quotient * d; n >= d; n -= d) {
        quotient++;
        if (n - d >= d) n -= d, quotient++;
      }
    }
  }
  *remainder = n;
  return quotient;
}

/* Each round takes away an underestimate of the quotient that is good to 28 bits. */
ALWAYS_INLINE uint64_t divide_64(uint64_t n, uint64_t d, uint64_t *remainder) {
  if (RARELY(d == 0)) fail_on_zero();
  uint64_t quotient = 0;
  if (n >= d) {
    int divisor_zeros = LEADING_ZEROS(d);
    uint32_t inverse = reciprocal(d << divisor_zeros >> 32);
    do {
      int zeros = LEADING_ZEROS(n);
      uint64_t part = multiply_32(n << zeros >> 32, inverse) >> (63 - divisor_zeros + zeros);
      part |= part == 0;
      quotient += part;
      n -= part * d;
    } while (n >= d);
  }
  *remainder = n;
  return quotient;
}

#define NEGATE_IF(condition, value) ((condition) ? -(value) : (value))
#define MAGNITUDE(bits, value) NEGATE_IF(value < 0, (uint##bits##_t)value)

/* The quotient rounds towards zero, and the remainder has the sign of the dividend. */
#define DEFINE_DIVISIONS(bits, mode)                                                       \
  uint##bits##_t __udiv##mode##3(uint##bits##_t n, uint##bits##_t d) {                     \
    return divide_##bits(n, d, &n);                                                        \
  }                                                                                        \
  uint##bits##_t __umod##mode##3(uint##bits##_t n, uint##bits##_t d) {                     \
    divide_##bits(n, d, &n);                                                               \
    return n;                                                                              \
  }                                                                                        \
  int##bits##_t __div##mode##3(int##bits##_t n, int##bits##_t d) {                         \
    uint##bits##_t quotient = __udiv##mode##3(MAGNITUDE(bits, n), MAGNITUDE(bits, d));     \
    return NEGATE_IF((n ^ d) < 0, quotient);                                               \
  }                                                                                        \
  int##bits##_t __mod##mode##3(int##bits##_t n, int##bits##_t d) {                         \
    uint##bits##_t remainder = __umod##mode##3(MAGNITUDE(bits, n), MAGNITUDE(bits, d));    \
    return NEGATE_IF(n < 0, remainder);                                                    \
  }

DEFINE_DIVISIONS(32, si)
DEFINE_DIVISIONS(64, di)
