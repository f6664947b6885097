/* Every conversion of scanf, and the strto functions. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

static void scan_numbers(void) {
  int a, b, c, d, used;
  int count = sscanf(" -12 0x1f 017 9", "%d%i%i%i%n", &a, &b, &c, &d, &used);
  printf("%d: %d %d %d %d %d\n", count, a, b, c, d, used);
  count = sscanf("12345 77,Ff 5% 6", "%2d%*d %o,%x %d%%", &a, &b, &c, &d);
  printf("%d: %d %d %d %d\n", count, a, b, c, d);

  signed char bytes[2] = {0, 1};
  short halves[2] = {0, 1};
  long long wide;
  unsigned word;
  void *pointer;
  count = sscanf("-3 -300 -9000000000 4000000000 0x10", "%hhd%hd%lld%u%p", bytes, halves, &wide,
                 &word, &pointer);
  printf("%d: %d %d %d %d %lld %u %p\n", count, bytes[0], bytes[1], halves[0], halves[1], wide,
         word, pointer);

  float single;
  double x, y;
  long double z;
  count = sscanf("0.1 -1e-3 0x1.8p1 INF", "%f%le%la%Lg", &single, &x, &y, &z);
  printf("%d: %a %a %a %Lf\n", count, single, x, y, z);
  printf("%d %d %d\n", sscanf("  ", "%d", &a), sscanf("x", "%d", &a), sscanf("1;", "%d,%d", &a, &b));
}

static void scan_text(void) {
  char word[16], set[16], rest[16], letters[4] = "...";
  wchar_t wide[8];
  int count = sscanf("hello c]a-z,x y wide", "%3s%2c %[]a-c]%[^ ] y%ls", word, letters, set, rest,
                     wide);
  printf("%d: %s %s %s %s %ls\n", count, word, letters, set, rest, wide);
}

static void parse_integers(void) {
  static const char *const texts[] = {
      "  +42x", "-0x1F", "0x", "0777", "zz", "2147483648", "-2147483649", "18446744073709551616",
  };
  for (unsigned i = 0; i < sizeof texts / sizeof *texts; i++) {
    char *end;
    errno = 0;
    long value = strtol(texts[i], &end, 0);
    printf("%ld [%s] %d", value, end, errno == ERANGE);
    printf(" %lu %lld %llu\n", strtoul(texts[i], NULL, 0), strtoll(texts[i], NULL, 36),
           strtoull(texts[i], NULL, 10));
  }
  printf("%d %ld %lld %g\n", atoi(" 12a"), atol("-7"), atoll("123456789012"), atof("2.5e1"));
}

static void parse_reals(void) {
  static const char *const texts[] = {
      "1e23", "-0", ".5e+", "0x.8p-1z", "infinit", "nan(tag)", "e5", "1e-400",
      /* Halfway between two doubles, and just beyond; then just beyond halfway between floats. */
      "9007199254740993", "9007199254740993.0000000000000000000001", "16777217.000000000000001",
      "2.4703282292062328e-324", "1.7976931348623158e308", "1.7976931348623159e308",
  };
  for (unsigned i = 0; i < sizeof texts / sizeof *texts; i++) {
    char *end;
    errno = 0;
    double value = strtod(texts[i], &end);
    printf("%a [%s] %d", value, end, errno == ERANGE);
    printf(" %a\n", strtof(texts[i], NULL));
  }
}

int main(void) {
  scan_numbers();
  scan_text();
  parse_integers();
  parse_reals();
}
