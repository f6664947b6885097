/* Complex arithmetic and functions, by their textbook formulas in double precision. */
#include <complex.h>
#include <math.h>

#include "../support/double.h"

typedef double complex number;

#define RE(z) __real__(z)
#define IM(z) __imag__(z)

static int has_infinite_part(number z) {
  return is_infinite(RE(z)) || is_infinite(IM(z));
}

static int is_undefined(number z) {
  return is_nan(RE(z)) && is_nan(IM(z));
}

static number scaled(number z, double factor) {
  return CMPLX(RE(z) * factor, IM(z) * factor);
}

static number product(number z, number w) {
  return CMPLX(RE(z) * RE(w) - IM(z) * IM(w), RE(z) * IM(w) + IM(z) * RE(w));
}

static double part_of_heading(double part, int of_infinity) {
  if (is_infinite(part)) return with_sign(is_negative(part), 1);
  return of_infinity || is_nan(part) ? with_sign(is_negative(part), 0) : part;
}

/* A finite number that points the same way. A number with one infinite part is an infinity. */
static number heading(number z) {
  int infinite = has_infinite_part(z);
  return CMPLX(part_of_heading(RE(z), infinite), part_of_heading(IM(z), infinite));
}

number __muldc3(double a, double b, double c, double d) {
  number z = CMPLX(a, b), w = CMPLX(c, d), result = product(z, w);
  if (!is_undefined(result) || !(has_infinite_part(z) || has_infinite_part(w))) return result;
  return scaled(product(heading(z), heading(w)), INFINITY);
}

/* Smith's method: dividing through by the larger part of w keeps clear of its square. */
static number quotient(number z, number w) {
  if (magnitude_bits(RE(w)) < magnitude_bits(IM(w))) {
    z = CMPLX(IM(z), -RE(z));
    w = CMPLX(IM(w), -RE(w));
  }
  double ratio = IM(w) / RE(w), divisor = RE(w) + IM(w) * ratio;
  return CMPLX((RE(z) + IM(z) * ratio) / divisor, (IM(z) - RE(z) * ratio) / divisor);
}

number __divdc3(double a, double b, double c, double d) {
  number z = CMPLX(a, b), w = CMPLX(c, d), result = quotient(z, w);
  if (!is_undefined(result)) return result;
  if (is_zero(c) && is_zero(d)) return CMPLX(a / c, b / c);
  number towards = product(heading(z), conj(heading(w)));
  if (has_infinite_part(z) && is_finite(c) && is_finite(d)) return scaled(towards, INFINITY);
  if (has_infinite_part(w) && is_finite(a) && is_finite(b)) return scaled(towards, 0);
  return result;
}

float complex __mulsc3(float a, float b, float c, float d) {
  return __muldc3(a, b, c, d);
}

float complex __divsc3(float a, float b, float c, float d) {
  return __divdc3(a, b, c, d);
}

double creal(number z) { return RE(z); }
double cimag(number z) { return IM(z); }
double cabs(number z) { return hypot(RE(z), IM(z)); }
double carg(number z) { return atan2(IM(z), RE(z)); }
number conj(number z) { return CMPLX(RE(z), -IM(z)); }

number cproj(number z) {
  return has_infinite_part(z) ? CMPLX(INFINITY, with_sign(is_negative(IM(z)), 0)) : z;
}

/* The larger part comes from a sum that cannot cancel, and the smaller from the larger. */
number csqrt(number z) {
  if (is_infinite(IM(z))) return CMPLX(INFINITY, IM(z));
  if (is_zero(RE(z)) && is_zero(IM(z))) return CMPLX(0, IM(z));
  double larger = sqrt(fabs(RE(z)) / 2 + cabs(z) / 2), smaller = IM(z) / (2 * larger);
  if (!is_negative(RE(z))) return CMPLX(larger, smaller);
  return CMPLX(fabs(smaller), copysign(larger, IM(z)));
}

number cexp(number z) {
  if (is_zero(IM(z))) return CMPLX(exp(RE(z)), IM(z));
  return scaled(CMPLX(cos(IM(z)), sin(IM(z))), exp(RE(z)));
}

number clog(number z) {
  return CMPLX(log(cabs(z)), carg(z));
}

number cpow(number z, number w) {
  if (z == 0 && RE(w) >= 0) return w == 0;
  return cexp(product(w, clog(z)));
}

number csinh(number z) {
  return CMPLX(sinh(RE(z)) * cos(IM(z)), cosh(RE(z)) * sin(IM(z)));
}

number ccosh(number z) {
  return CMPLX(cosh(RE(z)) * cos(IM(z)), sinh(RE(z)) * sin(IM(z)));
}

/* By the addition formula, which does not overflow. */
number ctanh(number z) {
  double t = tanh(RE(z)), u = tan(IM(z)), c = cosh(RE(z)), divisor = 1 + t * u * (t * u);
  return CMPLX(t * (1 + u * u) / divisor, u / c / c / divisor);
}

/* The inverses are made of sqrt(1 - z) and sqrt(1 + z), whose cuts are their own. */
static number root_of_one_plus(number z) {
  return csqrt(CMPLX(1 + RE(z), IM(z)));
}

number casin(number z) {
  number below = root_of_one_plus(-z), above = root_of_one_plus(z);
  return CMPLX(atan2(RE(z), RE(product(below, above))), asinh(IM(product(conj(below), above))));
}

number cacos(number z) {
  number below = root_of_one_plus(-z), above = root_of_one_plus(z);
  return CMPLX(2 * atan2(RE(below), RE(above)), asinh(IM(product(conj(above), below))));
}

number cacosh(number z) {
  number angle = cacos(z);
  return CMPLX(fabs(IM(angle)), copysign(RE(angle), IM(z)));
}

/* ln((1 + z) / (1 - z)) / 2. It is odd, so take the half-plane where nothing cancels. */
number catanh(number z) {
  double x = fabs(RE(z)), y = IM(z), gap = 1 - x;
  double real = log1p(4 * x / (gap * gap + y * y)) / 4;
  return CMPLX(copysign(real, RE(z)), atan2(2 * y, gap * (1 + x) - y * y) / 2);
}

static number times_i(number z) { return CMPLX(-IM(z), RE(z)); }
static number over_i(number z) { return CMPLX(IM(z), -RE(z)); }

number csin(number z) { return over_i(csinh(times_i(z))); }
number ccos(number z) { return ccosh(times_i(z)); }
number ctan(number z) { return over_i(ctanh(times_i(z))); }
number casinh(number z) { return over_i(casin(times_i(z))); }
number catan(number z) { return over_i(catanh(times_i(z))); }

#define TO_REAL(name)                                              \
  float name##f(float complex z) { return name(z); }               \
  long double name##l(long double complex z) { return name(z); }

#define UNARY(name)                                                        \
  float complex name##f(float complex z) { return name(z); }               \
  long double complex name##l(long double complex z) { return name(z); }

TO_REAL(creal) TO_REAL(cimag) TO_REAL(cabs) TO_REAL(carg)

UNARY(conj) UNARY(cproj) UNARY(csqrt) UNARY(cexp) UNARY(clog)
UNARY(csin) UNARY(ccos) UNARY(ctan) UNARY(csinh) UNARY(ccosh) UNARY(ctanh)
UNARY(casin) UNARY(cacos) UNARY(catan) UNARY(casinh) UNARY(cacosh) UNARY(catanh)

float complex cpowf(float complex z, float complex w) { return cpow(z, w); }
long double complex cpowl(long double complex z, long double complex w) { return cpow(z, w); }
