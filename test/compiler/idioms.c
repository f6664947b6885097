/* Each function is one idiom that the back end has to recognise. */
int scaled_add(int x, int y) { return 8 * x + y; }
int times_nine(int x) { return 9 * x; }
int short_product(short x, short y) { return x * y; }
int word_product(int x, int y) { return x * y; }
int clamp(int x, int low, int high) { return x < low ? low : x > high ? high : x; }
unsigned smaller(unsigned x, unsigned y) { return x < y ? x : y; }
int by_seven(int x) { return x / 7; }
int fields(const int *row, int i) { return row[i + 1] + row[i + 2]; }
int guarded(const int *pointer) { return pointer ? *pointer : 0; }

void apart(int *restrict to, const int *restrict from) {
  for (int i = 0; i < 4; i++) to[i] = from[i] + 1;
}
void overlapping(int *to, const int *from) {
  for (int i = 0; i < 4; i++) to[i] = from[i] + 1;
}
void other_type(short *to, const int *from) {
  for (int i = 0; i < 4; i++) to[i] = from[i] + 1;
}

int wide(int a, int b, int c, int d) {
  int e = a + 1, f = b + 2, g = c + 3, h = d + 4;
#define ROUND(x) x = (x ^ x >> 3) + (x << 5 | x >> 7) + (x & 77);
#define ROUNDS(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x)
  ROUNDS(a) ROUNDS(b) ROUNDS(c) ROUNDS(d) ROUNDS(e) ROUNDS(f) ROUNDS(g) ROUNDS(h)
  return a ^ b ^ c ^ d ^ e ^ f ^ g ^ h;
}
