/* Custom operations. The compiler turns each call into one `asm,N`, with up to eight sources. */
#ifndef __VEXASM_H
#define __VEXASM_H

#ifdef __TMS320C6X__
#error "<vexasm.h> is for the vex family; a C62x has no custom operations, but has the intrinsics of <c6x.h>"
#endif

typedef unsigned int __vexasm1;
typedef struct { unsigned int n0, n1; } __vexasm2;
typedef struct { unsigned int n0, n1, n2; } __vexasm3;
typedef struct { unsigned int n0, n1, n2, n3; } __vexasm4;

/* The digit is the number of results. The first argument is N, a constant from 0 to 127. */
void _asm0(int, ...);
__attribute__((__const__)) __vexasm1 _asm1(int, ...);
__attribute__((__const__)) __vexasm2 _asm2(int, ...);
__attribute__((__const__)) __vexasm3 _asm3(int, ...);
__attribute__((__const__)) __vexasm4 _asm4(int, ...);

#endif
