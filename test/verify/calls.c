/* A short run through calls, recursion, a jump table and a function pointer. */
static int table[8] = {3, 1, 4, 1, 5, 9, 2, 6};
volatile int count = 4;

__attribute__((noinline)) static int fold(int *words, int n) {
  if (n == 0) return 1;
  words[n] += words[n - 1] * n;
  return fold(words, n - 1) ^ words[n];
}

__attribute__((noinline)) static int choose(int kind, int x) {
  switch (kind) {
    case 0: return x + table[1];
    case 1: return x * table[2];
    case 2: return table[3] = x;
    case 3: return fold(table, 2);
    case 4: return x >> table[0];
    case 5: return -x;
  }
  return 0;
}

int (*volatile step)(int, int) = choose;

int main(void) {
  int sum = fold(table, count);
  for (int kind = 0; kind < 6; kind++) table[kind] = sum += step(kind, sum);
  return sum;
}
