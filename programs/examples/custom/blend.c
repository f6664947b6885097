/*
 * Averages two rows of pixels, four at a time, and finds the range of the result. Either file
 * beside this one gives the two custom operations their meaning:
 *
 *   vliwsim run blend.c -m pixels.toml --plugin pixels.mjs
 *   vliwsim run blend.c pixels.c -m pixels.toml
 */
#include <stdio.h>
#include <vexasm.h>

#define AVERAGE4(a, b) _asm1(18, a, b)
#define RANGE4(pixels, least, most) _asm2(70, pixels, least, most)

#define WORDS 64

unsigned above[WORDS], below[WORDS];

int main(void) {
  __vexasm2 range = {255, 0};
  for (int i = 0; i < WORDS; i++) {
    above[i] = 0x20304050 + i * 0x01010101;
    below[i] = 0x10203040 + i * 0x02020202;
  }
  for (int i = 0; i < WORDS; i++) range = RANGE4(AVERAGE4(above[i], below[i]), range.n0, range.n1);
  printf("from %u to %u\n", range.n0, range.n1);
  return 0;
}
