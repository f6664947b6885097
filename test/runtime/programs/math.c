/* math.h and complex.h. Results that need not be exactly rounded are shown to fewer digits. */
#include <complex.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define ENTRY(name) {#name, name}

static const struct {
  const char *name;
  double (*apply)(double);
} unary[] = {
    ENTRY(sin),   ENTRY(cos),   ENTRY(tan),    ENTRY(asin),   ENTRY(acos),  ENTRY(atan),
    ENTRY(sinh),  ENTRY(cosh),  ENTRY(tanh),   ENTRY(asinh),  ENTRY(acosh), ENTRY(atanh),
    ENTRY(exp),   ENTRY(exp2),  ENTRY(expm1),  ENTRY(log),    ENTRY(log2),  ENTRY(log10),
    ENTRY(log1p), ENTRY(cbrt),  ENTRY(erf),    ENTRY(erfc),   ENTRY(tgamma), ENTRY(lgamma),
    ENTRY(floor), ENTRY(ceil),  ENTRY(trunc),  ENTRY(round),  ENTRY(rint),  ENTRY(sqrt),
};

static const struct {
  const char *name;
  double (*apply)(double, double);
} binary[] = {
    ENTRY(pow),  ENTRY(atan2), ENTRY(hypot), ENTRY(fmod),
    ENTRY(fmax), ENTRY(fmin),  ENTRY(fdim),  ENTRY(remainder),
};

/* Shows errno too, and clears it. The sign of a NaN is the machine's own choice. */
static void show(double x) {
  const char *error = errno == EDOM ? "(domain)" : errno == ERANGE ? "(range)" : "";
  if (isnan(x)) printf(" nan%s", error);
  else printf(" %.14g%s", x, error);
  errno = 0;
}

static void tables(void) {
  static const double xs[] = {-0.0, 1e-9, -0.7, 1, 2.5, 100.25, 1e22, -INFINITY};
  static const double pairs[][2] = {{2, 0.5}, {-7, 3}, {-8, 0.3}, {1e300, 7}, {0, -1}, {5, NAN}};
  for (unsigned i = 0; i < COUNT(unary); i++) {
    printf("\n%s", unary[i].name);
    for (unsigned j = 0; j < COUNT(xs); j++) show(unary[i].apply(xs[j]));
  }
  for (unsigned i = 0; i < COUNT(binary); i++) {
    printf("\n%s", binary[i].name);
    for (unsigned j = 0; j < COUNT(pairs); j++) show(binary[i].apply(pairs[j][0], pairs[j][1]));
  }
  putchar('\n');
}

static void exact(double x) {
  int power, quotient;
  double whole, fraction = modf(x, &whole), significand = frexp(x, &power);
  double rest = remquo(x, 0.75, &quotient);
  printf("%a %a %a %d %a %d\n", whole, fraction, significand, power, rest, quotient);
  printf("%a %a %a %d %ld\n", ldexp(x, -1060), nextafter(x, 0), fma(x, x, -7.29), ilogb(x),
         lround(x));
  printf("%.6g %.6g %.6g %.12Lg\n", sinf(x), expf(x), powf(3, x), cosl(x));
}

static void show_complex(double complex z) {
  printf("%.12g%+.12gi\n", creal(z), cimag(z));
}

static void complex_numbers(double complex z, double complex w) {
  show_complex(z * w);
  show_complex(z / w);
  show_complex(csqrt(z));
  show_complex(cexp(z));
  show_complex(cpow(z, w));
  show_complex(casin(w));
  float complex ratio = (float complex)z / (float complex)w;
  printf("%.5g %.5g %g\n", crealf(ratio), cimagf(ratio), cabs(z));
  /* An infinity stays one, where the plain formulas give NaNs. */
  show_complex(CMPLX(INFINITY, NAN) * w);
  show_complex(z / CMPLX(0, 0));
}

int main(void) {
  tables();
  exact(-2.7);
  complex_numbers(CMPLX(-3, 4), CMPLX(0.5, -2));
}
