/* Non-local jumps. The compiler writes both functions, for the machine's registers. */
#ifndef __SETJMP_H
#define __SETJMP_H

#include <sys/common.h>

#ifdef __TMS320C6X__
/* A10 to A15, B10 to B15 and B3, padded to a multiple of 8 bytes. */
typedef int jmp_buf[14];
#else
typedef int jmp_buf[512];
#endif

__attribute__((__returns_twice__)) int setjmp(jmp_buf);
__NORETURN void longjmp(jmp_buf, int);

#define _setjmp setjmp
#define _longjmp longjmp

#endif
