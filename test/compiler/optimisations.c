/* Each function needs one optimisation to be fast. main gives them work, and checks their answers. */
#define N 4096
#define APART __attribute__((noinline))

int numbers[N], cold[N];
char text[N];
volatile int sink;

APART int sum(const int *from, int count) {
  int total = 0;
  while (count--) total += *from++;
  return total;
}

APART int chain(int a, int b, int c, int d, int e, int f, int g, int h) {
  return a ^ b ^ c ^ d ^ e ^ f ^ g ^ h;
}

APART int length(const char *string) {
  const char *end = string;
  while (*end > ' ') end++;
  return end - string;
}

APART void report(int value) { sink = value; }

APART int mostly_leaf(int value) {
  if (value < N) return value + 1;
  report(value);
  report(value * 2);
  return value;
}

APART int upwards(void) {
  int hash = 0;
  for (int i = 0; i < N; i++) hash = (hash * hash ^ cold[i]) * hash + 1;
  return hash;
}

/* A branch that static rules guess wrongly: equality nearly always holds. */
APART void unusual(const int *from, int count) {
  for (int i = 0; i < count; i++) {
    if (from[i] == 1) sink = i;
    else report(i);
  }
}

int main(void) {
  int leaves = 0;
  for (int i = 0; i < N; i++) numbers[i] = 1, text[i] = i < N - 1 ? 'a' : 0;
  numbers[7] = 3;
  for (int i = 0; i <= N; i++) leaves += mostly_leaf(i) - i;
  unusual(numbers, N);
  sink = upwards();
  return (sum(numbers, N - 3) != N - 1) | (length(text) != N - 1) << 2 | (leaves != N) << 3 |
         (chain(numbers[0], 2, 4, 8, 16, 32, 64, 128) != 255) << 4;
}
