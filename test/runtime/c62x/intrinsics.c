/* What <c6x.h> has beside the 32-bit instructions, TI's worked examples, and TI's pragmas. */
#include <c6x.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define LONG(bits) ((long long)((unsigned long long)(bits) << 24) >> 24)

volatile long long longs[] = {
    0, 1, -1, INT32_MAX, INT32_MAX + 1LL, INT32_MIN, INT32_MIN - 1LL, LONG(0x7fffffffff),
    LONG(0x8000000000), LONG(0x7f80000001), LONG(0x807fffffff),
};

int main(void) {
  printf("%08x %08x %08x\n", _sat(LONG(0x1f3413539a)), _sat(LONG(0x00a1907321)), _sat(LONG(0xffa1907321)));
  printf("%x %x %x\n", _lmbd(1, 0x009e3a81), _norm(0xfffffffe), _norm(0xffffffff));

#pragma MUST_ITERATE(1, , 1)
  for (unsigned i = 0; i < sizeof longs / sizeof *longs; i++) {
    __int40_t a = longs[i];
    printf("%lld: %lld %lld %lld %lld, %lld %d %u\n", longs[i], (long long)_lsadd(INT32_MAX, a),
           (long long)_lsadd(INT32_MIN, a), (long long)_lssub(0, a), (long long)_lssub(-2, a),
           (long long)_labs(a), _sat(a), _lnorm(a));
  }

  printf("%x %g %x %x %g\n", _ftoi(1.5f), _itof(0xc0200000), _hi(0.1), _lo(0.1), _itod(0x40090000, 1u << 31));
  printf("%llx %x %x %g\n", _itoll(0x80000001, 2), _hill(-2), _loll(-2), _lltod(_dtoll(3) + (1LL << 52)));

  _Alignas(8) short shorts[12] = {0};
  char *bytes = (char *)shorts;
  unsigned word;
  _nassert((uintptr_t)shorts % 8 == 0);
  _amem4(shorts) = 0x01020102;
  _amem2(shorts + 2)++;
  _mem4(bytes + 9) = 0x12345678;
  _amemd8(bytes + 16) = 2.5;
  memcpy(&word, bytes + 9, sizeof word);
  printf("%x %x %x %x %llx\n", shorts[1], shorts[2], word, _mem4_const(bytes + 9), _amem8_const(bytes + 16));
  return 0;
}
