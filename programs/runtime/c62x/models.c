/*
 * What the instructions behind <c6x.h> compute, for other machines and the IR interpreter. There is
 * no SAT bit here.
 */
#include <stdint.h>

static inline int32_t clamped(int64_t value) {
  return value > INT32_MAX ? INT32_MAX : value < INT32_MIN ? INT32_MIN : value;
}

int __c62x_abs(int a) { return clamped(a < 0 ? -(int64_t)a : a); }
int __c62x_sadd(int a, int b) { return clamped((int64_t)a + b); }
int __c62x_ssub(int a, int b) { return clamped((int64_t)a - b); }
int __c62x_sshl(int a, int count) { return clamped(a * ((int64_t)1 << (count & 31))); }

#define HIGH_HALF(word) ((uint32_t)(word) & 0xffff0000)

int __c62x_add2(int a, int b) { return (HIGH_HALF(a) + HIGH_HALF(b)) | (uint16_t)((uint32_t)a + b); }
int __c62x_sub2(int a, int b) { return (HIGH_HALF(a) - HIGH_HALF(b)) | (uint16_t)((uint32_t)a - b); }

/* One step of a division. */
int __c62x_subc(int a, int b) {
  uint32_t rest = a, divisor = b;
  return rest >= divisor ? (rest - divisor) << 1 | 1 : rest << 1;
}

static inline int leading_zeros(uint32_t word) {
  return word ? __builtin_clz(word) : 32;
}

int __c62x_lmbd(int sought, int a) { return leading_zeros(sought & 1 ? a : ~a); }
int __c62x_norm(int a) { return leading_zeros(a < 0 ? ~a : a) - 1; }

/* Bit fields. */

static inline int csta(int bounds) { return bounds >> 5 & 31; }
static inline int cstb(int bounds) { return bounds & 31; }

/* Empty if the bounds are the wrong way round. */
static inline uint32_t field(int bounds) {
  return UINT32_MAX << csta(bounds) & UINT32_MAX >> (31 - cstb(bounds));
}

int __c62x_ext(int a, int bounds) { return (int32_t)((uint32_t)a << csta(bounds)) >> cstb(bounds); }
int __c62x_extu(int a, int bounds) { return (uint32_t)a << csta(bounds) >> cstb(bounds); }
int __c62x_set(int a, int bounds) { return a | field(bounds); }
int __c62x_clr(int a, int bounds) { return a & ~field(bounds); }

/* Products of halves, each signed or unsigned, and low or high. */

#define SL(word) (int16_t)(word)
#define UL(word) (uint16_t)(word)
#define SH(word) (int16_t)((word) >> 16)
#define UH(word) (uint16_t)((word) >> 16)

#define MULTIPLY(name, first, second) \
  int __c62x_##name(int a, int b) { return (uint32_t)first(a) * (uint32_t)second(b); }

MULTIPLY(mpy, SL, SL)
MULTIPLY(mpyu, UL, UL)
MULTIPLY(mpyus, UL, SL)
MULTIPLY(mpysu, SL, UL)
MULTIPLY(mpyh, SH, SH)
MULTIPLY(mpyhu, UH, UH)
MULTIPLY(mpyhus, UH, SH)
MULTIPLY(mpyhsu, SH, UH)
MULTIPLY(mpyhl, SH, SL)
MULTIPLY(mpyhlu, UH, UL)
MULTIPLY(mpyhuls, UH, SL)
MULTIPLY(mpyhslu, SH, UL)
MULTIPLY(mpylh, SL, SH)
MULTIPLY(mpylhu, UL, UH)
MULTIPLY(mpyluhs, UL, SH)
MULTIPLY(mpylshu, SL, UH)

/* Only the square of -32768 overflows. */
static inline int doubled(int product) {
  return product == 1 << 30 ? INT32_MAX : 2 * product;
}

int __c62x_smpy(int a, int b) { return doubled(SL(a) * SL(b)); }
int __c62x_smpyh(int a, int b) { return doubled(SH(a) * SH(b)); }
int __c62x_smpyhl(int a, int b) { return doubled(SH(a) * SL(b)); }
int __c62x_smpylh(int a, int b) { return doubled(SL(a) * SH(b)); }
