/* Calls each helper as GCC's code does, and prints those that differ from C's own operation. */
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef long long s64;
typedef unsigned long long u64;

static int checks;

static __attribute__((noinline)) void compare(const char *name, const void *a, const void *b, int size) {
  checks++;
  if (memcmp(a, b, size)) puts(name);
}

#define CHECK(type, name, parameters, arguments, expected) \
  {                                                        \
    type name parameters;                                  \
    type got = name arguments, wanted = expected;          \
    compare(#name, &got, &wanted, sizeof got);             \
  }

#define RELATION(T, name, letter, operator) CHECK(int, __c6xabi_##name##letter, (T, T), (a, b), a operator b)
#define ARITHMETIC(T, name, letter, operator) CHECK(T, __c6xabi_##name##letter, (T, T), (a, b), a operator b)
#define CONVERSIONS(T, letter, whole, suffix, value)                        \
  CHECK(whole, __c6xabi_fix##letter##suffix, (T), ((T)(value)), (T)(value)) \
  CHECK(T, __c6xabi_flt##suffix##letter, (whole), (value), (whole)(value))

#define REALS(T, letter, mode)                                                      \
  static __attribute__((noinline)) void check_##T(T a, T b) {                       \
    RELATION(T, eq, letter, ==) RELATION(T, neq, letter, !=)                        \
    RELATION(T, lt, letter, <) RELATION(T, le, letter, <=)                          \
    RELATION(T, gt, letter, >) RELATION(T, ge, letter, >=)                          \
    CHECK(int, __c6xabi_unord##letter, (T, T), (a, b), isunordered(a, b))           \
    CHECK(int, __c6xabi_cmp##letter, (T, T), (a, b), a < b ? -1 : a != b)           \
    if (isnan(b)) return;                                                           \
    ARITHMETIC(T, add, letter, +) ARITHMETIC(T, sub, letter, -)                     \
    ARITHMETIC(T, mpy, letter, *) ARITHMETIC(T, div, letter, /)                     \
    CHECK(T, __c6xabi_neg##letter, (T), (a), -a)                                    \
    CHECK(T, __gnu_powi##mode##f2, (T, int), (a, 3), a * a * a)                     \
    CONVERSIONS(T, letter, int, i, -7) CONVERSIONS(T, letter, unsigned, u, 3u << 30) \
    CONVERSIONS(T, letter, s64, lli, -(5LL << 40)) CONVERSIONS(T, letter, u64, ull, 3ull << 62) \
    typedef struct { T real, imaginary; } pair;                                     \
    CHECK(pair, __gnu_mul##mode##c3, (T, T, T, T), (a, b, 0, 2), ((pair){-2 * b, 2 * a})) \
    CHECK(pair, __gnu_div##mode##c3, (T, T, T, T), (a, b, 0, 2), ((pair){b / 2, -a / 2})) \
  }

REALS(double, d, d)
REALS(float, f, s)

static __attribute__((noinline)) void check_integers(s64 a, s64 b, unsigned n) {
  CHECK(s64, __c6xabi_mpyll, (s64, s64), (a, b), (u64)a * b)
  CHECK(s64, __c6xabi_divlli, (s64, s64), (a, b), a / b)
  CHECK(s64, __c6xabi_remlli, (s64, s64), (a, b), a % b)
  CHECK(u64, __c6xabi_divull, (u64, u64), (a, b), (u64)a / b)
  CHECK(u64, __c6xabi_remull, (u64, u64), (a, b), (u64)a % b)
  CHECK(s64, __c6xabi_negll, (s64), (a), -a)
  CHECK(u64, __c6xabi_llshl, (u64, unsigned), (a, n), (u64)a << n)
  CHECK(s64, __c6xabi_llshr, (s64, unsigned), (a, n), a >> n)
  CHECK(u64, __c6xabi_llshru, (u64, unsigned), (a, n), (u64)a >> n)
  CHECK(int, __gnu_cmpdi2, (s64, s64), (a, b), a < b ? 0 : a == b ? 1 : 2)
  CHECK(int, __gnu_ucmpdi2, (u64, u64), (a, b), (u64)a < (u64)b ? 0 : a == b ? 1 : 2)
}

#define COUNT(name, low, both) \
  CHECK(int, __gnu_##name##si2, (unsigned), (0x00f00100), low) \
  CHECK(int, __gnu_##name##di2, (u64), (0x100f00100), both)

volatile double reals[] = {1.5, -2.25, NAN};
volatile s64 wholes[] = {-0x123456789abcdef, 0x7654321fed};

int main(void) {
  for (int i = 0; i < 6; i++) {
    check_float(reals[i / 3], reals[i % 3]);
    check_double(reals[i / 3], reals[i % 3]);
  }
  for (int i = 0; i < 4; i++) check_integers(wholes[i / 2], wholes[i % 2], 21 * i);
  CHECK(float, __c6xabi_cvtdf, (double), (0.1), 0.1f)
  CHECK(double, __c6xabi_cvtfd, (float), (0.1f), 0.1f)
  COUNT(clz, 8, 31) COUNT(ctz, 8, 8) COUNT(clrsb, 7, 30) COUNT(ffs, 9, 9) COUNT(parity, 1, 0) COUNT(popcount, 5, 6)
  CHECK(unsigned, __gnu_bswapsi2, (unsigned), (0x01020304), 0x04030201)
  CHECK(u64, __gnu_bswapdi2, (u64), (0x01020304), 0x0403020100000000)

  void __c6xabi_strasgi(int *, const int *, unsigned);
  int to[8] = {0};
  __c6xabi_strasgi(to, (int[]){1, 2, 3, 4, 5, 6, 7, 8}, 28);
  compare("strasgi", to, (int[]){1, 2, 3, 4, 5, 6, 7, 0}, sizeof to);
  printf("%d checks\n", checks);
  return 0;
}
