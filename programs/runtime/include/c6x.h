/*
 * TI's intrinsics for the C62x. docs/c6201-c.md describes them. A C62x has an instruction for each
 * `__c62x_` function; for any other machine the library has a model.
 *
 * The compiler includes this for a C62x program that uses a name without declaring it. It takes
 * every word here of the form _name, and each control register, for such a name.
 */
#ifndef __C6X_H
#define __C6X_H

#ifndef __C6X_FUNCTION
#define __C6X_FUNCTION static __inline__ __attribute__((__always_inline__, __nodebug__, __unused__))
#endif

#ifndef __int40_t
#define __int40_t _BitInt(40)
#endif

/* One instruction each. Sources are in the order of the assembly. */

#define __C6X_UNARY(result, name)                               \
  __attribute__((__const__, __nothrow__)) int __c62x##name(int); \
  __C6X_FUNCTION result name(int __a) { return __c62x##name(__a); }

#define __C6X_BINARY(result, name, first, second)                    \
  __attribute__((__const__, __nothrow__)) int __c62x##name(int, int); \
  __C6X_FUNCTION result name(first __a, second __b) { return __c62x##name(__a, __b); }

/* The second name takes both bounds in one word, as the instruction's register form does. */
#define __C6X_FIELD(type, name, packed)                                                    \
  __attribute__((__const__, __nothrow__)) int __c62x##name(int, int);                       \
  __C6X_FUNCTION type packed(type __a, int __bounds) { return __c62x##name(__a, __bounds); } \
  __C6X_FUNCTION type name(type __a, unsigned __csta, unsigned __cstb) {                   \
    return __c62x##name(__a, (__csta & 31) << 5 | (__cstb & 31));                          \
  }

__C6X_UNARY(int, _abs)
__C6X_UNARY(unsigned, _norm)

__C6X_BINARY(int, _add2, int, int)
__C6X_BINARY(int, _sub2, int, int)
__C6X_BINARY(int, _sadd, int, int)
__C6X_BINARY(int, _ssub, int, int)
__C6X_BINARY(int, _sshl, int, unsigned)
__C6X_BINARY(unsigned, _subc, unsigned, unsigned)
__C6X_BINARY(unsigned, _lmbd, unsigned, unsigned)

__C6X_BINARY(int, _mpy, int, int)
__C6X_BINARY(int, _mpyus, unsigned, int)
__C6X_BINARY(int, _mpysu, int, unsigned)
__C6X_BINARY(unsigned, _mpyu, unsigned, unsigned)
__C6X_BINARY(int, _mpyh, int, int)
__C6X_BINARY(int, _mpyhus, unsigned, int)
__C6X_BINARY(int, _mpyhsu, int, unsigned)
__C6X_BINARY(unsigned, _mpyhu, unsigned, unsigned)
__C6X_BINARY(int, _mpyhl, int, int)
__C6X_BINARY(int, _mpyhuls, unsigned, int)
__C6X_BINARY(int, _mpyhslu, int, unsigned)
__C6X_BINARY(unsigned, _mpyhlu, unsigned, unsigned)
__C6X_BINARY(int, _mpylh, int, int)
__C6X_BINARY(int, _mpyluhs, unsigned, int)
__C6X_BINARY(int, _mpylshu, int, unsigned)
__C6X_BINARY(unsigned, _mpylhu, unsigned, unsigned)

__C6X_BINARY(int, _smpy, int, int)
__C6X_BINARY(int, _smpyh, int, int)
__C6X_BINARY(int, _smpyhl, int, int)
__C6X_BINARY(int, _smpylh, int, int)

__C6X_FIELD(int, _ext, _extr)
__C6X_FIELD(unsigned, _extu, _extur)
__C6X_FIELD(unsigned, _set, _setr)
__C6X_FIELD(unsigned, _clr, _clrr)

/* 40 bits. These are plain C, not the instructions, so they are slower and leave SAT alone. */

#define __C6X_CLAMP(bits, value)                                           \
  __extension__({                                                          \
    long long __wide = (value), __most = (1LL << (bits - 1)) - 1;          \
    __wide > __most ? __most : __wide < ~__most ? ~__most : __wide;        \
  })

__C6X_FUNCTION __int40_t _lsadd(int __a, __int40_t __b) { return __C6X_CLAMP(40, (long long)__a + __b); }
__C6X_FUNCTION __int40_t _lssub(int __a, __int40_t __b) { return __C6X_CLAMP(40, (long long)__a - __b); }
__C6X_FUNCTION __int40_t _labs(__int40_t __a) { return __C6X_CLAMP(40, __a < 0 ? -(long long)__a : __a); }
__C6X_FUNCTION int _sat(__int40_t __a) { return __C6X_CLAMP(32, __a); }
__C6X_FUNCTION unsigned _lnorm(__int40_t __a) { return __builtin_clrsbll(__a) - 24; }

/* The same bits as another type. */

#define __C6X_CAST(from, to, value) (__extension__(union { from __from; to __to; }){value}.__to)
#define __C6X_JOIN(high, low) ((unsigned long long)(high) << 32 | (low))

__C6X_FUNCTION unsigned _ftoi(float __a) { return __C6X_CAST(float, unsigned, __a); }
__C6X_FUNCTION float _itof(unsigned __a) { return __C6X_CAST(unsigned, float, __a); }
__C6X_FUNCTION long long _dtoll(double __a) { return __C6X_CAST(double, long long, __a); }
__C6X_FUNCTION double _lltod(long long __a) { return __C6X_CAST(long long, double, __a); }
__C6X_FUNCTION unsigned _hill(long long __a) { return __a >> 32; }
__C6X_FUNCTION unsigned _loll(long long __a) { return __a; }
__C6X_FUNCTION unsigned _hi(double __a) { return _hill(_dtoll(__a)); }
__C6X_FUNCTION unsigned _lo(double __a) { return _loll(_dtoll(__a)); }
__C6X_FUNCTION long long _itoll(unsigned __hi, unsigned __lo) { return __C6X_JOIN(__hi, __lo); }
__C6X_FUNCTION double _itod(unsigned __hi, unsigned __lo) { return _lltod(_itoll(__hi, __lo)); }

/* A promise to the optimiser. */
__C6X_FUNCTION void _nassert(int __holds) { __builtin_assume(__holds); }

/* Memory of any type, as an lvalue. The address is aligned for _amem4 and its kin, and any for _mem4. */

#define __C6X_MEMORY(type, alignment, address)                                          \
  (((struct __attribute__((__packed__, __may_alias__, __aligned__(alignment))) {        \
      type __value;                                                                     \
    } *)(address))->__value)

#define _amem2(address) __C6X_MEMORY(unsigned short, 2, address)
#define _amem4(address) __C6X_MEMORY(unsigned, 4, address)
#define _amem8(address) __C6X_MEMORY(long long, 8, address)
#define _amemd8(address) __C6X_MEMORY(double, 8, address)
#define _amem2_const(address) __C6X_MEMORY(const unsigned short, 2, address)
#define _amem4_const(address) __C6X_MEMORY(const unsigned, 4, address)
#define _amem8_const(address) __C6X_MEMORY(const long long, 8, address)
#define _amemd8_const(address) __C6X_MEMORY(const double, 8, address)
#define _mem2(address) __C6X_MEMORY(unsigned short, 1, address)
#define _mem4(address) __C6X_MEMORY(unsigned, 1, address)
#define _mem8(address) __C6X_MEMORY(long long, 1, address)
#define _memd8(address) __C6X_MEMORY(double, 1, address)
#define _mem2_const(address) __C6X_MEMORY(const unsigned short, 1, address)
#define _mem4_const(address) __C6X_MEMORY(const unsigned, 1, address)
#define _mem8_const(address) __C6X_MEMORY(const long long, 1, address)
#define _memd8_const(address) __C6X_MEMORY(const double, 1, address)

/* What there is not, so that a use says why. */
#ifdef __TMS320C6X__

__attribute__((__unavailable__("C cannot reach control registers; use MVC in a .s file, and call it")))
extern volatile unsigned AMR, CSR, IFR, ISR, ICR, IER, ISTP, IRP, NRP,
    _disable_interrupts(void), _enable_interrupts(void), _restore_interrupts(unsigned);

__attribute__((__unavailable__("it is an intrinsic of the C64x, and a C62x lacks its instruction")))
int _abs2(), _add4(), _avg2(), _avgu4(), _bitc4(), _bitr(), _cmpeq2(), _cmpeq4(), _cmpgt2(),
    _cmpgtu4(), _deal(), _dotp2(), _dotpn2(), _dotpnrsu2(), _dotprsu2(), _dotpsu4(), _dotpu4(),
    _gmpy4(), _ldotp2(), _max2(), _maxu4(), _min2(), _minu4(), _mpy2(), _mpy2ll(), _mpy32(),
    _mpy32ll(), _mpyhi(), _mpyhir(), _mpyli(), _mpylir(), _mpysu4(), _mpyu4(), _mvd(), _pack2(),
    _packh2(), _packh4(), _packhl2(), _packl4(), _packlh2(), _rotl(), _sadd2(), _saddu4(),
    _saddus2(), _shfl(), _shlmb(), _shr2(), _shrmb(), _shru2(), _smpy2(), _smpy32(), _spack2(),
    _spacku4(), _sshvl(), _sshvr(), _ssub2(), _sub4(), _subabs4(), _swap4(), _unpkhu4(),
    _unpklu4(), _xpnd2(), _xpnd4();

__attribute__((__unavailable__("it is an intrinsic of the C67x, and a C62x lacks its instruction")))
int _dpint(), _fabs(), _fabsf(), _mpyid(), _rcpdp(), _rcpsp(), _rsqrdp(), _rsqrsp(), _spint();

#endif
#endif
