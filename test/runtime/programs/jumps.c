/* setjmp, signals, and an assertion that fails. */
#include <assert.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>

static jmp_buf target;

static int descend(int depth, int value) {
  if (depth == 0) longjmp(target, value);
  return descend(depth - 1, value) + 1;
}

static void report(int number) {
  printf("signal %d\n", number);
  fflush(stdout);
}

int main(void) {
  volatile int jumps = 0;
  switch (setjmp(target)) {
    case 0: puts("direct"); break;
    case 1: puts("zero arrives as one"); break;
    case 7: puts("seven"); break;
  }
  if (jumps++ < 2) descend(5, jumps == 1 ? 7 : 0);

  signal(SIGINT, SIG_IGN);
  raise(SIGINT);
  signal(SIGTERM, report);
  raise(SIGTERM);

  signal(SIGABRT, report);
  assert(jumps == 3);
#line 100 "jumps.c"
  assert(jumps == 0);
  puts("not reached");
}
