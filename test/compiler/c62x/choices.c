int total;

int dot(const short *x, const short *y, int n) {
  int sum = 0;
#pragma UNROLL(1)
  for (int i = 0; i < n; i++) sum += x[i] * y[i];
  return sum;
}

void store_if(int *to, int value) {
  if (value > 3) *to = value;
}

int high_by_low(int x, int y) { return (x >> 16) * (short)y; }
int indexed(const int *table, int i) { return table[i]; }
unsigned field(unsigned x) { return x >> 7 & 0x1f; }
int saturating(int x, int y) { return _sadd(_smpy(x, y), _norm(_extu(x, 4, 20))); }
void count(void) { total++; }
