/* Switches, computed goto, setjmp, alloca, variable-length arrays, and loops with two entries. */
#include <alloca.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#define APART __attribute__((noinline))

volatile int seven = 7;

APART int classify(long long key, int x) {
  switch (key) {
  case -3: x += 5; /* falls through */
  case 0: return x * 3;
  case 1: return x ^ 9;
  case 2: return x << 2;
  case 3 ... 5: return -x;
  case 7: return x / 2;
  case 1000: return 1;
  case 1LL << 40: return 2;
  default: return x;
  }
}

APART int interpret(const unsigned char *code) {
  static const void *const labels[] = {&&stop, &&increment, &&twice};
  int value = 1;
  goto *labels[*code++];
increment:
  value++;
  goto *labels[*code++];
twice:
  value *= 2;
  goto *labels[*code++];
stop:
  return value;
}

APART void duff(char *to, const char *from, int count) {
  int rounds = (count + 3) / 4;
  switch (count % 4) {
  case 0: do { *to++ = *from++;
  case 3: *to++ = *from++;
  case 2: *to++ = *from++;
  case 1: *to++ = *from++;
          } while (--rounds > 0);
  }
}

APART int weigh(int a, int b, int c, int d, int e, int f, int g, int h, int i, const int *last) {
  return a + b + c + d + e + f + g + h + 2 * i + *last;
}

APART int grow(int size) {
  int sum = 0;
  int *kept = alloca(size * sizeof *kept);
  _Alignas(64) char aligned[3] = "";
  kept[size - 1] = 100;
  /* Without its room given back, this would overflow a stack of 1 MiB. */
  for (int round = 0; round < 40; round++) {
    int grid[size][size * 200 + round];
    grid[size - 1][round] = round;
    sum += weigh(1, 2, 3, 4, 5, 6, 7, 8, sizeof grid[0], &grid[size - 1][round]);
  }
  return sum + kept[size - 1] + (unsigned long)aligned % 64;
}

static jmp_buf back;

APART void dive(int depth) {
  volatile int here = depth;
  if (depth == 0) longjmp(back, seven);
  dive(depth - 1);
  printf("never %d\n", here);
}

APART int jump(int kept) {
  volatile int tries = 0;
  int product = kept * seven, value = setjmp(back);
  if (++tries < 3) dive(kept + tries);
  return value + 10 * tries + 100 * product;
}

int main(void) {
  int sum = classify(1LL << 40, 0) + classify(1000, 0) + classify(1LL << 32, 50);
  for (int key = -4; key < 9; key++) sum = sum * 2 + classify(key, seven);
  char copy[12] = "";
  duff(copy, "two entries", seven);
  printf("%d %d %s\n", sum, interpret((const unsigned char *)"\1\2\2\1\2"), copy);
  printf("%d %d\n", grow(seven), jump(4));
  return 0;
}
