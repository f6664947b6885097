/* Small functions of integers, and random ones. */
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#define DEFINE_ABS_AND_DIV(type, prefix)                                    \
  type prefix##abs(type value) {                                            \
    return value < 0 ? -value : value;                                      \
  }                                                                         \
  prefix##div_t prefix##div(type dividend, type divisor) {                  \
    return (prefix##div_t){dividend / divisor, dividend % divisor};         \
  }

DEFINE_ABS_AND_DIV(int, )
DEFINE_ABS_AND_DIV(long, l)
DEFINE_ABS_AND_DIV(long long, ll)
DEFINE_ABS_AND_DIV(intmax_t, imax)

int ffs(int value) {
  return value ? __builtin_ctz(value) + 1 : 0;
}

/* 2^64 over the golden ratio. It leaves 5 when divided by 8, so the period is the full 2^64. */
#define MULTIPLIER 0x9e3779b97f4a7c15u

static uint64_t random_state = 1;

void srand(unsigned seed) {
  random_state = seed;
}

/* A linear congruential generator. Its low bits have short periods, so the top ones are given. */
int rand(void) {
  random_state = (random_state + 1) * MULTIPLIER;
  return random_state >> 33;
}
