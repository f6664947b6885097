/* Complex arithmetic. */
#ifndef __COMPLEX_H
#define __COMPLEX_H

#define complex _Complex
#define _Complex_I (__extension__ 1.0iF)
#define I _Complex_I

#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))
#define CMPLXL(x, y) __builtin_complex((long double)(x), (long double)(y))

/* Each line below declares a function with its f and l forms. */
#define __COMPLEX_FORMS(shape, name) \
  shape(double, name) shape(float, name##f) shape(long double, name##l)
#define __COMPLEX_TO_REAL(real, name) real (name)(real _Complex);
#define __COMPLEX_UNARY(real, name) real _Complex (name)(real _Complex);
#define __COMPLEX_BINARY(real, name) real _Complex (name)(real _Complex, real _Complex);

__COMPLEX_FORMS(__COMPLEX_TO_REAL, creal)
__COMPLEX_FORMS(__COMPLEX_TO_REAL, cimag)
__COMPLEX_FORMS(__COMPLEX_TO_REAL, cabs)
__COMPLEX_FORMS(__COMPLEX_TO_REAL, carg)
__COMPLEX_FORMS(__COMPLEX_UNARY, conj)
__COMPLEX_FORMS(__COMPLEX_UNARY, cproj)
__COMPLEX_FORMS(__COMPLEX_UNARY, csqrt)
__COMPLEX_FORMS(__COMPLEX_UNARY, cexp)
__COMPLEX_FORMS(__COMPLEX_UNARY, clog)
__COMPLEX_FORMS(__COMPLEX_UNARY, csin)
__COMPLEX_FORMS(__COMPLEX_UNARY, ccos)
__COMPLEX_FORMS(__COMPLEX_UNARY, ctan)
__COMPLEX_FORMS(__COMPLEX_UNARY, csinh)
__COMPLEX_FORMS(__COMPLEX_UNARY, ccosh)
__COMPLEX_FORMS(__COMPLEX_UNARY, ctanh)
__COMPLEX_FORMS(__COMPLEX_UNARY, casin)
__COMPLEX_FORMS(__COMPLEX_UNARY, cacos)
__COMPLEX_FORMS(__COMPLEX_UNARY, catan)
__COMPLEX_FORMS(__COMPLEX_UNARY, casinh)
__COMPLEX_FORMS(__COMPLEX_UNARY, cacosh)
__COMPLEX_FORMS(__COMPLEX_UNARY, catanh)
__COMPLEX_FORMS(__COMPLEX_BINARY, cpow)

#endif
