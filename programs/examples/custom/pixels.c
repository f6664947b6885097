/* The custom operations of blend.c, in C. There is one function for each number of results. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <vexasm.h>

static void require(int number, int known) {
  if (number == known) return;
  fprintf(stderr, "there is no operation %d\n", number);
  exit(1);
}

__vexasm1 sim_asm_op1(int number, ...) {
  va_list sources;
  require(number, 18);
  va_start(sources, number);
  unsigned a = va_arg(sources, unsigned), b = va_arg(sources, unsigned);
  va_end(sources);
  return (a & b) + (((a ^ b) & 0xfefefefe) >> 1);
}

__vexasm2 sim_asm_op2(int number, ...) {
  va_list sources;
  __vexasm2 range;
  require(number, 70);
  va_start(sources, number);
  unsigned pixels = va_arg(sources, unsigned);
  range.n0 = va_arg(sources, unsigned);
  range.n1 = va_arg(sources, unsigned);
  va_end(sources);
  for (int shift = 0; shift < 32; shift += 8) {
    unsigned pixel = pixels >> shift & 0xff;
    if (pixel < range.n0) range.n0 = pixel;
    if (pixel > range.n1) range.n1 = pixel;
  }
  return range;
}
