/* Aggregates by value, variadics, function pointers, recursion and K&R definitions. */
#include <stdarg.h>
#include <stdio.h>

#define APART __attribute__((noinline))

struct odd { char bytes[3]; };
struct pair { short a; long long b; };
struct large { int words[11]; };

APART struct odd turn(struct odd odd) {
  return (struct odd){{odd.bytes[2], odd.bytes[0], odd.bytes[1]}};
}

APART struct pair add(int first, struct pair x, struct pair y) {
  x.a += y.a + first;
  x.b += y.b;
  return x;
}

APART struct large scale(int a, int b, int c, struct large large, char factor) {
  for (int i = 0; i < 11; i++) large.words[i] = large.words[i] * factor + a - b * c;
  return large;
}

APART long long many(char a, short b, int c, long long d, int e, int f, int g, long long h, int i) {
  return a + 2 * b + 3 * c + 5 * d + 7 * e + 11 * f + 13 * g + 17 * h + 19 * i;
}

static long long total(const char *kinds, va_list list) {
  long long sum = 0;
  for (; *kinds; kinds++) {
    sum *= 3;
    if (*kinds == 'i') sum += va_arg(list, int);
    if (*kinds == 'l') sum += va_arg(list, long long);
    if (*kinds == 'd') sum += (int)va_arg(list, double);
    if (*kinds == 'p') sum += va_arg(list, struct pair).b;
    if (*kinds == 'o') sum += va_arg(list, struct odd).bytes[2];
  }
  return sum;
}

APART long long twice(const char *kinds, ...) {
  va_list list, copy;
  va_start(list, kinds);
  va_copy(copy, list);
  long long sum = total(kinds, list) + total(kinds, copy);
  va_end(copy);
  va_end(list);
  return sum;
}

APART old(c, f, s)
char c;
float f;
char *s;
{
  return c + (int)(f * 2) + s[1];
}

APART struct pair unused_result(int *count, ...) {
  struct pair unset;
  ++*count;
  return unset;
}

static int ackermann(int m, int n) {
  return m == 0 ? n + 1 : ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}
static int difference(int m, int n) { return m - n; }
int (*volatile table[])(int, int) = {ackermann, difference};

int main(void) {
  struct odd odd = turn(turn((struct odd){"abc"}));
  struct pair pair = {3, 1LL << 33}, sum = add(1, pair, add(2, pair, pair));
  struct large large = {{1, 2, 3, [10] = 11}}, scaled = scale(1, 2, 3, large, -4);
  printf("%.3s %d %lld %d\n", odd.bytes, sum.a, sum.b, pair.a);
  printf("%d %d %d\n", scaled.words[0], scaled.words[10], large.words[10]);
  printf("%lld\n", many(-1, -2, 3, 1LL << 35, 5, 6, 7, -(1LL << 34), 9));
  printf("%lld\n", twice("ilidpoliid", 1, 2LL << 32, 3, 4.5, pair, odd, -5LL, 6, 7, -8.5));
  unused_result(&large.words[0]);
  printf("%d %d\n", large.words[0], 3 > large.words[0] > 1);
  printf("%d %d %d\n", old(1, 2.5, "xy"), table[0](2, 3), table[1](2, 3));
  return 0;
}
