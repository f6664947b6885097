/* Mathematical functions. long double is the same as double. */
#ifndef __MATH_H
#define __MATH_H

#include <sys/common.h>

#define HUGE_VAL __builtin_huge_val()

#ifdef __WITH_EXTENSIONS
#define M_E 2.71828182845904523536
#define M_LOG2E 1.44269504088896340736
#define M_LOG10E 0.434294481903251827651
#define M_LN2 0.693147180559945309417
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.785398163397448309616
#define M_1_PI 0.318309886183790671538
#define M_2_PI 0.636619772367581343076
#define M_2_SQRTPI 1.12837916709551257390
#define M_SQRT2 1.41421356237309504880
#define M_SQRT1_2 0.707106781186547524401
#endif

/* Each line below declares a function with its f and l forms. */
#define __FORMS(shape, name) shape(double, name) shape(float, name##f) shape(long double, name##l)
#define __UNARY(real, name) real (name)(real);
#define __BINARY(real, name) real (name)(real, real);
#define __TERNARY(real, name) real (name)(real, real, real);
#define __SCALING(real, name) real (name)(real, int);
#define __LONG_SCALING(real, name) real (name)(real, long);
#define __TO_INT(real, name) int (name)(real);
#define __TO_LONG(real, name) long (name)(real);
#define __TO_LONG_LONG(real, name) long long (name)(real);
#define __WITH_EXPONENT(real, name) real (name)(real, int *);
#define __WITH_WHOLE(real, name) real (name)(real, real *);
#define __WITH_QUOTIENT(real, name) real (name)(real, real, int *);
#define __TOWARDS(real, name) real (name)(real, long double);
#define __FROM_TAG(real, name) real (name)(const char *);
#define __TO_PAIR(real, name) void (name)(real, real *, real *);

__FORMS(__UNARY, sin)
__FORMS(__UNARY, cos)
__FORMS(__UNARY, tan)
__FORMS(__UNARY, asin)
__FORMS(__UNARY, acos)
__FORMS(__UNARY, atan)
__FORMS(__UNARY, sinh)
__FORMS(__UNARY, cosh)
__FORMS(__UNARY, tanh)
__FORMS(__UNARY, exp)
__FORMS(__UNARY, log)
__FORMS(__UNARY, log10)
__FORMS(__UNARY, sqrt)
__FORMS(__UNARY, fabs)
__FORMS(__UNARY, floor)
__FORMS(__UNARY, ceil)
__FORMS(__BINARY, atan2)
__FORMS(__BINARY, pow)
__FORMS(__BINARY, fmod)
__FORMS(__SCALING, ldexp)
__FORMS(__WITH_EXPONENT, frexp)
__FORMS(__WITH_WHOLE, modf)

#ifdef __WITH_C99
__FORMS(__UNARY, asinh)
__FORMS(__UNARY, acosh)
__FORMS(__UNARY, atanh)
__FORMS(__UNARY, exp2)
__FORMS(__UNARY, expm1)
__FORMS(__UNARY, log2)
__FORMS(__UNARY, log1p)
__FORMS(__UNARY, logb)
__FORMS(__UNARY, cbrt)
__FORMS(__UNARY, erf)
__FORMS(__UNARY, erfc)
__FORMS(__UNARY, lgamma)
__FORMS(__UNARY, tgamma)
__FORMS(__UNARY, trunc)
__FORMS(__UNARY, round)
__FORMS(__UNARY, rint)
__FORMS(__UNARY, nearbyint)
__FORMS(__BINARY, hypot)
__FORMS(__BINARY, remainder)
__FORMS(__BINARY, copysign)
__FORMS(__BINARY, nextafter)
__FORMS(__BINARY, fdim)
__FORMS(__BINARY, fmax)
__FORMS(__BINARY, fmin)
__FORMS(__TERNARY, fma)
__FORMS(__SCALING, scalbn)
__FORMS(__LONG_SCALING, scalbln)
__FORMS(__TO_INT, ilogb)
__FORMS(__TO_LONG, lrint)
__FORMS(__TO_LONG, lround)
__FORMS(__TO_LONG_LONG, llrint)
__FORMS(__TO_LONG_LONG, llround)
__FORMS(__WITH_QUOTIENT, remquo)
__FORMS(__TOWARDS, nexttoward)
__FORMS(__FROM_TAG, nan)

typedef float float_t;
typedef double double_t;

#define HUGE_VALF __builtin_huge_valf()
#define HUGE_VALL __builtin_huge_vall()
#ifndef INFINITY
#define INFINITY __builtin_inff()
#endif
#ifndef NAN
#define NAN __builtin_nanf("")
#endif

#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define FP_ILOGB0 (-__INT_MAX__ - 1)
#define FP_ILOGBNAN (-__INT_MAX__ - 1)

#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling MATH_ERRNO

#define fpclassify(x) \
  __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf_sign(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define isgreater(x, y) __builtin_isgreater(x, y)
#define isgreaterequal(x, y) __builtin_isgreaterequal(x, y)
#define isless(x, y) __builtin_isless(x, y)
#define islessequal(x, y) __builtin_islessequal(x, y)
#define islessgreater(x, y) __builtin_islessgreater(x, y)
#define isunordered(x, y) __builtin_isunordered(x, y)
#endif

#ifdef __WITH_POSIX
__FORMS(__UNARY, exp10)
__FORMS(__UNARY, roundeven)
__FORMS(__TO_PAIR, sincos)
extern int signgam;
#endif

#endif
