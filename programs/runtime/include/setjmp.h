/* Non-local jumps. The compiler writes both functions, for the machine's registers. */
#ifndef __SETJMP_H
#define __SETJMP_H

#include <sys/common.h>

typedef int jmp_buf[512];

__attribute__((__returns_twice__)) int setjmp(jmp_buf);
__NORETURN void longjmp(jmp_buf, int);

#define _setjmp setjmp
#define _longjmp longjmp

#endif
