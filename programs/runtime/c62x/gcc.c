/*
 * Helpers that GCC's code for the C6000 calls. Those of soft float are in soft-float.h, and those of
 * 64-bit division in support/division.c. The compiler writes 32-bit division, which keeps more registers.
 */
#include <complex.h>
#include <stddef.h>
#include <stdint.h>

#include "../string/word.h"

uint64_t __c6xabi_mpyll(uint64_t a, uint64_t b) { return a * b; }
uint64_t __c6xabi_negll(uint64_t a) { return -a; }
uint64_t __c6xabi_llshl(uint64_t a, unsigned count) { return a << count; }
uint64_t __c6xabi_llshru(uint64_t a, unsigned count) { return a >> count; }
int64_t __c6xabi_llshr(int64_t a, unsigned count) { return a >> count; }

/* Copies a structure of whole, aligned words. */
void __c6xabi_strasgi(word *to, const word *from, size_t bytes) {
  for (size_t i = 0; i < bytes / WORD; i++) to[i] = from[i];
}

/* What the EABI has no name for keeps that of libgcc, behind `__gnu_`. */

#define DEFINE_BIT_COUNTS(mode, bits, suffix)                                           \
  int __gnu_clz##mode##2(uint##bits##_t a) { return __builtin_clz##suffix(a); }           \
  int __gnu_ctz##mode##2(uint##bits##_t a) { return __builtin_ctz##suffix(a); }           \
  int __gnu_clrsb##mode##2(uint##bits##_t a) { return __builtin_clrsb##suffix(a); }       \
  int __gnu_ffs##mode##2(uint##bits##_t a) { return __builtin_ffs##suffix(a); }           \
  int __gnu_parity##mode##2(uint##bits##_t a) { return __builtin_parity##suffix(a); }     \
  int __gnu_popcount##mode##2(uint##bits##_t a) { return __builtin_popcount##suffix(a); } \
  uint##bits##_t __gnu_bswap##mode##2(uint##bits##_t a) { return __builtin_bswap##bits(a); }

DEFINE_BIT_COUNTS(si, 32, )
DEFINE_BIT_COUNTS(di, 64, ll)

/* These give 0 for less, 1 for equal and 2 for greater. */
int __gnu_cmpdi2(int64_t a, int64_t b) { return (a >= b) + (a > b); }
int __gnu_ucmpdi2(uint64_t a, uint64_t b) { return (a >= b) + (a > b); }

float __gnu_powisf2(float base, int power) { return __builtin_powif(base, power); }
double __gnu_powidf2(double base, int power) { return __builtin_powi(base, power); }

/* GCC returns a complex number as it does a structure. */
#define DEFINE_COMPLEX(name, type)                                   \
  type complex __##name(type, type, type, type);                     \
  struct name { type real, imaginary; } __gnu_##name(type a, type b, type c, type d) { \
    type complex result = __##name(a, b, c, d);                      \
    return (struct name){__real__ result, __imag__ result};          \
  }

DEFINE_COMPLEX(mulsc3, float)
DEFINE_COMPLEX(divsc3, float)
DEFINE_COMPLEX(muldc3, double)
DEFINE_COMPLEX(divdc3, double)
