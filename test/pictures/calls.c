#include <setjmp.h>
#define CALLED __attribute__((noinline))

static jmp_buf back;
volatile int a, b, turn;

CALLED void pick(void) {
  switch (turn++ % 7) {
    case 0: a += 3; break;
    case 1: b ^= a; break;
    case 2: a = b << 2; break;
    case 3: b--; break;
    case 4: a = 9, b = 4; break;
    case 5: a |= turn; break;
  }
}

CALLED void tree(int depth) {
  if (depth == 0) pick();
  else tree(depth - 1), tree(depth - 1);
  a++;
}

CALLED void leave(void) { longjmp(back, 1); }

int main(void) {
  tree(4 + a);
  if (!setjmp(back)) leave();
  pick();
  return 0;
}
