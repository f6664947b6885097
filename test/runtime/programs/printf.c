/* Every conversion, flag and length of printf. */
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>

static void show(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int count = vprintf(format, arguments);
  va_end(arguments);
  printf(" -> %d\n", count);
}

static void integers(void) {
  static const int values[] = {0, 7, -42, 65536 + 200, INT_MAX, INT_MIN};
  for (int i = 0; i < 6; i++) {
    int n = values[i];
    show("%d|%i|%u|%o|%x|%X|%hd|%hhd|%hhu", n, n, n, n, n, n, n, n, n);
    show("%+d|% d|%-6d|%06d|%8.4d|%.0d|%#o|%#x|%#08X", n, n, n, n, n, n, n, n, n);
  }
  show("%lld %llu %llx %llo", LLONG_MIN, ULLONG_MAX, 0x123456789abcdefLL, ULLONG_MAX);
  show("%ld %zu %td %jd %" PRId64, -1L, sizeof(int), (ptrdiff_t)-2, INTMAX_MAX, INT64_C(1) << 40);
  show("[%*d] [%*d] [%.*d] [%.*d]", 5, 1, -5, 2, 3, 4, -1, 5);
}

static void text(void) {
  show("[%c] [%3c] [%-3c] [%%]", 'a', 'b', 'c');
  show("[%s] [%8s] [%-8s] [%.2s] [%40.0s]", "one", "two", "three", "four", "five");
  show("[%lc] [%5ls] [%.2ls]", L'w', L"ide", L"text");
  show("%p %p", (void *)0x1234, (void *)0);

  int count;
  signed char small;
  show("abc%nde%hhn", &count, &small);
  printf("%d %d\n", count, small);

  char buffer[8];
  count = snprintf(buffer, sizeof buffer, "%s-%d", "abcde", 1234);
  printf("%s %d %d\n", buffer, count, snprintf(NULL, 0, "%5d", 1));
  count = sprintf(buffer, "%.2f", 2.675);
  printf("%s %d\n", buffer, count);
}

static void reals(void) {
  static const double values[] = {
      0, -0.0, 0.5, 1.5, 2.5, 0.1, -1.0 / 3, 9.9999995, 1e-5, 999999.5e3, 1e23, INFINITY, NAN,
  };
  for (unsigned i = 0; i < sizeof values / sizeof *values; i++) {
    double x = values[i];
    show("%f|%e|%g|%a|%.0f|%#.0E|%#G|%.1A|%+012.3f|%-10.2g|%.17g", x, x, x, x, x, x, x, x, x, x, x);
  }
  show("%.0f", DBL_MAX);
  show("%.60f %Lf %F", 0.1, 1.25L, -INFINITY);
  show("%.20e %g %a", DBL_MIN, DBL_TRUE_MIN, DBL_TRUE_MIN);
}

int main(void) {
  integers();
  text();
  reals();
}
