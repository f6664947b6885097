/* Frames beyond the reach of the C62x's short offsets, and arguments beyond its registers. */
#include <stdarg.h>
#include <stdio.h>

#define KEEP __attribute__((noinline))

KEEP void fill(unsigned char *bytes, int count) {
  for (int i = 0; i < count; i += 97) bytes[i] = i * 7;
}

KEEP int large(int a, int b, int c, int d, int e, int f, int g, int h, int i, int j, int k, long long l) {
  unsigned char near[3], far[200000], farther[70000];
  fill(near, 3);
  fill(far, sizeof far);
  fill(farther, sizeof farther);
  far[199999] = k;
  return near[0] + far[97 * 2000] + far[199999] + farther[97 * 700] + a + b + c + d + e + f + g + h + i + j + (l >> 33);
}

KEEP int medium(int seed) {
  volatile short halves[7000];
  halves[0] = seed, halves[6999] = 3 * seed;
  return halves[0] + halves[6999];
}

KEEP int growing(int count) {
  volatile int fixed[100];
  int sum = 0;
  for (int round = 1; round < 4; round++) {
    unsigned char bytes[count * round];
    fixed[99] = round;
    fill(bytes, sizeof bytes);
    sum += large(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, bytes[97], 1LL << 40) * fixed[99];
  }
  return sum;
}

/* Its last named argument is on the stack although it never looks further. */
KEEP int ignoring(int first, int last, ...) { return first - last; }

KEEP double mixing(long long last, ...) {
  va_list rest;
  va_start(rest, last);
  int a = va_arg(rest, int);
  double b = va_arg(rest, double);
  va_end(rest);
  return last + a * b;
}

struct three { char c[3]; };
struct six { short s[3]; };

KEEP struct six widen(struct three t) { return (struct six){{t.c[2], t.c[1], t.c[0]}}; }

/* These are names of registers in the assembly. */
int a4 = 5, csr[2] = {6, 7};
KEEP int B3(void) { return a4++ + csr[1]; }

int main(void) {
  struct six wide = widen((struct three){{1, 2, 3}});
  printf("%d %d %d %d ", growing(100), medium(11), ignoring(9, 4, 1.5), (int)mixing(1LL << 20, 4, 2.5));
  printf("%d%d%d %d\n", wide.s[0], wide.s[1], wide.s[2], B3());
  return 0;
}
