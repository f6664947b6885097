/*
 * Handlers in C: a system call by `trap`, a fault that is survived, and interrupts that arrive in
 * the middle of a computation or wake the core. It waits for three of them:
 *
 *   vliwsim run programs/examples/handlers.c --irq 8000:0:1 --irq 9000:0:2 --irq 60000:0:3
 */
#include <rvex.h>
#include <setjmp.h>
#include <stdio.h>

#define INTERRUPTS 3
#define SYSTEM_CALL 0x40

static jmp_buf after_fault;
static volatile int interrupts;

static enum rvex_action on_trap(struct rvex_trap *trap) {
  if (trap->cause == TRAP_DIVISION_BY_ZERO) longjmp(after_fault, 1);
  if (trap->cause != SYSTEM_CALL) return RVEX_FAIL;
  printf("system call: %s\n", (const char *)trap->argument);
  return RVEX_SKIP;
}

static void on_interrupt(struct rvex_trap *trap) {
  printf("interrupt %u in cycle %u\n", trap->argument, CR_CNT);
  interrupts++;
}

static int count_primes(int limit) {
  int count = 0;
  for (int number = 2; number < limit; number++) {
    int divisor = 2;
    while (divisor * divisor <= number && number % divisor != 0) divisor++;
    count += divisor * divisor > number;
  }
  return count;
}

int main(void) {
  static volatile int zero, limit = 100;

  rvex_on_trap(on_trap);
  rvex_raise(SYSTEM_CALL, (unsigned)"hello");
  if (setjmp(after_fault) == 0) printf("%d\n", limit / zero);
  else puts("survived a division by zero");

  /* The jump has bypassed the end of the trap. Setting a handler makes the context ready again. */
  rvex_on_interrupt(on_interrupt);
  rvex_enable_interrupts();
  int primes = count_primes(limit);
  printf("%d primes below %d\n", primes, limit);

  /* With interrupts disabled, none can slip in between the test and the sleep. */
  rvex_disable_interrupts();
  while (interrupts < INTERRUPTS) {
    puts("asleep");
    rvex_sleep();
  }
  return primes != 25;
}
