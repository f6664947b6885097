/* Integer division, which no core has. */
#include "../system/system.h"
#include "alias.h"
#include "integer.h"

/* Seed i is 2^15 / d, for the d at the middle of the i-th of 256 equal parts of [1/2, 1). */
#define SEED(i) ((1 << 25) / (513 + 2 * (i)))
#define SEEDS_4(i) SEED(i), SEED(i + 1), SEED(i + 2), SEED(i + 3)
#define SEEDS_16(i) SEEDS_4(i), SEEDS_4(i + 4), SEEDS_4(i + 8), SEEDS_4(i + 12)
#define SEEDS_64(i) SEEDS_16(i), SEEDS_16(i + 16), SEEDS_16(i + 32), SEEDS_16(i + 48)

const uint16_t __reciprocal_seeds[256] = {SEEDS_64(0), SEEDS_64(64), SEEDS_64(128), SEEDS_64(192)};

/*
 * Each round takes away an underestimate of the quotient, the product of the dividend's upper half
 * and the divisor's reciprocal. That gains 12 bits for words, and 28 for doublewords.
 */
#define DEFINE_DIVIDE(bits, invert, multiply)                                               \
  ALWAYS_INLINE uint##bits##_t divide_##bits(uint##bits##_t n, uint##bits##_t d,            \
                                             uint##bits##_t *remainder) {                   \
    if (RARELY(d == 0)) __divide_by_zero();                                                 \
    uint##bits##_t quotient = 0;                                                            \
    if (n >= d) {                                                                           \
      int divisor_zeros = LEADING_ZEROS(d);                                                 \
      uint32_t inverse = invert(d << divisor_zeros >> (bits - 32));                         \
      do {                                                                                  \
        int zeros = LEADING_ZEROS(n);                                                       \
        uint##bits##_t part = multiply(n << zeros >> bits / 2, inverse);                    \
        part >>= bits - 1 - divisor_zeros + zeros;                                          \
        if (part == 0) part = 1;                                                            \
        quotient += part;                                                                   \
        n -= part * d;                                                                      \
      } while (n >= d);                                                                     \
    }                                                                                       \
    *remainder = n;                                                                         \
    return quotient;                                                                        \
  }

#define MULTIPLY_16(a, b) ((a) * (b))

DEFINE_DIVIDE(32, short_reciprocal, MULTIPLY_16)
DEFINE_DIVIDE(64, reciprocal, multiply_32)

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
    uint##bits##_t quotient, remainder;                                                    \
    quotient = divide_##bits(MAGNITUDE(bits, n), MAGNITUDE(bits, d), &remainder);          \
    return NEGATE_IF((n ^ d) < 0, quotient);                                               \
  }                                                                                        \
  int##bits##_t __mod##mode##3(int##bits##_t n, int##bits##_t d) {                         \
    uint##bits##_t remainder;                                                              \
    divide_##bits(MAGNITUDE(bits, n), MAGNITUDE(bits, d), &remainder);                     \
    return NEGATE_IF(n < 0, remainder);                                                    \
  }

DEFINE_DIVISIONS(32, si)
DEFINE_DIVISIONS(64, di)

/* As HP's compiler calls them, and as the ρ-VEX's tools do. */
ALIAS(_i_div, __divsi3);
ALIAS(_i_rem, __modsi3);
ALIAS(_i_udiv, __udivsi3);
ALIAS(_i_urem, __umodsi3);
ALIAS(__divw, __divsi3);
ALIAS(__modw, __modsi3);
ALIAS(__divuw, __udivsi3);
ALIAS(__moduw, __umodsi3);

/* As the C6000's EABI does. */
ALIAS(__c6xabi_divlli, __divdi3);
ALIAS(__c6xabi_remlli, __moddi3);
ALIAS(__c6xabi_divull, __udivdi3);
ALIAS(__c6xabi_remull, __umoddi3);
