/*
 * The product of two 20x20 matrices of 32-bit integers.
 *
 * Check: Freivalds' test. For a random vector v, (AB)v equals A(Bv), modulo 2^32.
 */
#include "kernel.h"

enum { N = 20 };

typedef int32_t matrix[N][N];

static matrix left, right, product;

NOINLINE void kernel(int32_t (*restrict c)[N], matrix a, matrix b) {
  for (int i = 0; i < N; i++) {
    for (int j = 0; j < N; j++) {
      int32_t sum = 0;
      for (int k = 0; k < N; k++) sum += a[i][k] * b[k][j];
      c[i][j] = sum;
    }
  }
}

static void fill(matrix m) {
  for (int i = 0; i < N; i++) {
    for (int j = 0; j < N; j++) m[i][j] = random_between(-8000, 8000);
  }
}

static void apply(uint32_t *out, matrix m, const uint32_t *vector) {
  for (int i = 0; i < N; i++) {
    out[i] = 0;
    for (int j = 0; j < N; j++) out[i] += m[i][j] * vector[j];
  }
}

int main(void) {
  fill(left);
  fill(right);

  kernel(product, left, right);

  uint32_t v[N], bv[N], abv[N], cv[N], checksum = 0;
  for (int i = 0; i < N; i++) v[i] = random_word() | 1;
  apply(bv, right, v);
  apply(abv, left, bv);
  apply(cv, product, v);
  bool agree = true;
  for (int i = 0; i < N; i++) {
    agree &= cv[i] == abv[i];
    checksum = fold(checksum, cv[i]);
  }
  return report("matmul", checksum, agree);
}
