/* float, double and complex arithmetic, and the conversions between them and integers. */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

volatile double values[] = {1.5, -0.1, 3e9, 4.9e-324, 1e300};
volatile long long large = -1234567890123456789;

static void show(double value) {
  unsigned long long bits;
  memcpy(&bits, &value, sizeof bits);
  printf("%08x%08x\n", (unsigned)(bits >> 32), (unsigned)bits);
}

int main(void) {
  double a = values[0], b = values[1], infinite = values[4] * values[4], nan = infinite - infinite;
  float x = a, y = b;
  show(a * b + a / b - -b), show(x * y - x / y), show(values[3] * 3), show(infinite);
  show(large), show((float)large), show((unsigned long long)large), show((unsigned)values[2]);
  show((long long)(values[2] * -a)), show((signed char)(a * -9)), show((_Bool)b);
  show(fabs(b)), show(copysign(a, b)), show(floor(b)), show(sqrt(a)), show(fmin(a, nan));
  printf("%d%d%d%d ", a < b, a >= b, nan == nan, nan != nan);
  printf("%d%d%d%d\n", !!isnan(nan), !!isinf(infinite), !!signbit(b), !!isnormal(values[3]));
  double complex z = (a + 2 * I) * (0.25 - a * I);
  float complex w = (float complex)z / (2 * x * I);
  show(creal(z)), show(cimag(z)), show(crealf(w) > -1), show(cimagf(conjf(w)) > 0);
  return 0;
}
