/*
 * The f and l forms of the mathematical functions. A long double is a double. A float result is the
 * double one, rounded: for the exact functions, sqrt among them, that is the same as rounding once.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <math.h>

#include "../support/double.h"

static __attribute__((noinline)) float to_float(double x) {
  enum { INFINITE = 0x7f800000 };
  float result = x;
  uint32_t magnitude = (union float_bits){result}.bits << 1 >> 1;
  if ((magnitude == 0 && !is_zero(x)) || (magnitude == INFINITE && is_finite(x))) errno = ERANGE;
  return result;
}

#define UNARY(name)                                          \
  float name##f(float x) { return to_float(name(x)); }       \
  long double name##l(long double x) { return name(x); }

#define BINARY(name)                                                       \
  float name##f(float x, float y) { return to_float(name(x, y)); }         \
  long double name##l(long double x, long double y) { return name(x, y); }

#define WITH_SECOND(type, name)                                      \
  float name##f(float x, type y) { return to_float(name(x, y)); }    \
  long double name##l(long double x, type y) { return name(x, y); }

#define TO_INTEGER(type, name)                    \
  type name##f(float x) { return name(x); }       \
  type name##l(long double x) { return name(x); }

UNARY(sin) UNARY(cos) UNARY(tan) UNARY(asin) UNARY(acos) UNARY(atan) UNARY(sinh) UNARY(cosh)
UNARY(tanh) UNARY(asinh) UNARY(acosh) UNARY(atanh) UNARY(exp) UNARY(exp2) UNARY(exp10) UNARY(expm1)
UNARY(log) UNARY(log2) UNARY(log10) UNARY(log1p) UNARY(logb) UNARY(sqrt) UNARY(cbrt) UNARY(erf)
UNARY(erfc) UNARY(lgamma) UNARY(tgamma) UNARY(floor) UNARY(ceil) UNARY(trunc) UNARY(round)
UNARY(roundeven) UNARY(rint) UNARY(nearbyint)

BINARY(atan2) BINARY(pow) BINARY(hypot) BINARY(fmod) BINARY(remainder) BINARY(fdim) BINARY(fmax)
BINARY(fmin)

WITH_SECOND(int, ldexp) WITH_SECOND(int, scalbn) WITH_SECOND(long, scalbln)
WITH_SECOND(int *, frexp)

TO_INTEGER(int, ilogb) TO_INTEGER(long, lrint) TO_INTEGER(long, lround)
TO_INTEGER(long long, llrint) TO_INTEGER(long long, llround)

float fabsf(float x) { return __builtin_fabsf(x); }
long double fabsl(long double x) { return fabs(x); }

float copysignf(float x, float y) { return __builtin_copysignf(x, y); }
long double copysignl(long double x, long double y) { return copysign(x, y); }

float nanf(const char *tag) { return nan(tag); }
long double nanl(const char *tag) { return nan(tag); }

float remquof(float x, float y, int *low_bits) { return remquo(x, y, low_bits); }
long double remquol(long double x, long double y, int *low_bits) { return remquo(x, y, low_bits); }

/* fmaf and nexttowardf do not follow from their double forms, and stand beside those. */
long double fmal(long double x, long double y, long double z) { return fma(x, y, z); }
float nextafterf(float x, float y) { return nexttowardf(x, y); }
long double nextafterl(long double x, long double y) { return nextafter(x, y); }
double nexttoward(double x, long double y) { return nextafter(x, y); }
long double nexttowardl(long double x, long double y) { return nextafter(x, y); }

#define WITH_RESULTS(real, suffix)                        \
  real modf##suffix(real x, real *whole) {                \
    double integer, fraction = modf(x, &integer);         \
    *whole = integer;                                     \
    return fraction;                                      \
  }                                                       \
  void sincos##suffix(real x, real *sine, real *cosine) { \
    *sine = sin(x);                                       \
    *cosine = cos(x);                                     \
  }

WITH_RESULTS(float, f)
WITH_RESULTS(long double, l)

/* What __builtin_powi calls. It squares and multiplies, rounding each time. */
#define INTEGER_POWER(real, name)                                                     \
  real name(real base, int exponent) {                                                \
    real result = 1;                                                                  \
    for (unsigned rest = exponent < 0 ? -(unsigned)exponent : exponent; rest; rest /= 2) { \
      if (rest % 2) result *= base;                                                   \
      if (rest > 1) base *= base;                                                     \
    }                                                                                 \
    return exponent < 0 ? 1 / result : result;                                        \
  }

INTEGER_POWER(float, __powisf2)
INTEGER_POWER(double, __powidf2)
