/* Meanings as users of HP's simulator write them, for test/simulation/custom/custom.test.ts. */
#include <stdarg.h>
#include <stdio.h>
#include <vexasm.h>

extern const int table[];
int total;

void sim_asm_op0(int opcode, int value) {
  total += value;
  printf("[%d]", total);
}

extern unsigned int sim_asm_op1(unsigned int opcode, ...) {
  va_list ap;
  unsigned int t = 0, s1;
  va_start(ap, opcode);
  s1 = va_arg(ap, unsigned int);
  switch (opcode) {
    case 0x12: return (s1 + va_arg(ap, unsigned int)) / 2;
    case 1: return total;
    case 2: return table[s1] + *va_arg(ap, volatile short *);
    case 3: return 1000 / s1;
    case 4: return *(volatile int *)s1 = 1;
    case 5: while (*(volatile int *)&total == 0) continue;
    default:
      _linux_fprintf(stderr, "Error: opcode %d not supported (%.1f)\n", opcode, s1 / 2.0);
      _linux_exit(7);
  }
  return t;
}

__vexasm2 sim_asm_op2(int opcode, int a, int b, int c) {
  __vexasm2 range = {a < b ? a : b, a < b ? b : a};
  if (c < (int)range.n0) range.n0 = c;
  if (c > (int)range.n1) range.n1 = c;
  return range;
}

__vexasm4 sim_asm_op4(int opcode, ...) {
  va_list ap;
  unsigned int s[8];
  va_start(ap, opcode);
  for (int i = 0; i < 8; i++) s[i] = va_arg(ap, unsigned int);
  return (__vexasm4){s[0] - s[1], s[2] - s[3], s[4] - s[5], s[6] * s[7] + opcode};
}
