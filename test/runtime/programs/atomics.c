/* Atomic objects that are too large for an instruction. */
#include <stdatomic.h>
#include <stdio.h>

struct triple {
  int a, b, c;
};

static atomic_llong counter = 0xffffffff;
static _Atomic struct triple shared;

int main(void) {
  printf("%llx\n", atomic_fetch_add(&counter, 1));
  printf("%llx\n", atomic_fetch_sub(&counter, 2));
  printf("%llx\n", atomic_fetch_or(&counter, 0x300000000));
  printf("%llx\n", atomic_fetch_and(&counter, 0x1000000ff));
  printf("%llx\n", atomic_fetch_xor(&counter, 0xf));
  printf("%llx\n", atomic_exchange(&counter, 5));
  long long expected = 4;
  for (int attempt = 0; attempt < 2; attempt++) {
    int swapped = atomic_compare_exchange_strong(&counter, &expected, 6);
    printf("%d %lld %lld\n", swapped, expected, atomic_load(&counter));
  }

  struct triple first = {1, 2, 3}, second = {4, 5, 6};
  atomic_store(&shared, first);
  struct triple old = atomic_exchange(&shared, second), now = atomic_load(&shared);
  printf("%d %d %d %d\n", old.a, old.c, now.a, now.c);
}
