/*
 * Moves between one context of eight lanes and several narrow ones, and shows which work suits
 * which.
 *
 *   vliwsim run programs/examples/contexts.c --generic -m rvex
 */
#include <rvex.h>
#include <stdint.h>
#include <stdio.h>

#define NUMBERS 100
#define STREAMS 8
#define ROUNDS 500

/* Work in which each step waits for the one before, so more lanes do not help a context. */

static struct rvex_lock lock;
static unsigned total_steps;

static unsigned collatz_steps(uint32_t number) {
  unsigned steps = 0;
  for (; number != 1; steps++) number = number & 1 ? 3 * number + 1 : number / 2;
  return steps;
}

static void count_steps(int index, int count, void *unused) {
  (void)unused;
  unsigned steps = 0;
  int first = NUMBERS * index / count + 1, last = NUMBERS * (index + 1) / count;
  for (int number = first; number <= last; number++) steps += collatz_steps(number);
  rvex_acquire(&lock);
  total_steps += steps;
  rvex_release(&lock);
}

/* Work that fills many lanes, but is hard to divide, as each round needs all of the last. */

static void stir(int index, int count, void *result) {
  (void)count;
  if (index > 0) return;
  uint32_t state[STREAMS] = {1, 2, 3, 4, 5, 6, 7, 8}, next[STREAMS];
  for (int round = 0; round < ROUNDS; round++) {
    for (int i = 0; i < STREAMS; i++) {
      uint32_t left = state[(i + 1) % STREAMS], right = state[(i + 3) % STREAMS];
      next[i] = (state[i] + (left >> 3)) ^ (right << 5);
    }
    for (int i = 0; i < STREAMS; i++) state[i] = next[i];
  }
  *(uint32_t *)result = state[0];
}

static void greet(int index, int count, void *unused) {
  (void)index, (void)unused;
  printf("Context %d of %d is ready.\n", rvex_context(), count);
}

/* Gives the cycles that the job takes, with the two reconfigurations. */
static unsigned cycles_of(unsigned configuration, rvex_job *job, void *argument) {
  unsigned start = CR_CNT;
  rvex_run(configuration, job, argument);
  return CR_CNT - start;
}

int main(void) {
  static const struct {
    unsigned word;
    const char *name;
  } configurations[] = {{0x0000, "1 x 8"}, {0x1100, "2 x 4"}, {0x3210, "4 x 2"}, {0x0000, "1 x 8"}};
  /* From a separate program. */
  const unsigned right_steps = 3142, right_state = 0x6ac2d8e9;

  if (rvex_run(0x3210, greet, NULL) != 0) {
    perror("This needs a core with four lane groups and contexts");
    return 1;
  }

  int wrong = 0;
  puts("contexts x lanes  Collatz (cycles)  stirring (cycles)");
  for (int i = 0; i < 4; i++) {
    uint32_t state = 0;
    total_steps = 0;
    unsigned counting = cycles_of(configurations[i].word, count_steps, NULL);
    unsigned stirring = cycles_of(configurations[i].word, stir, &state);
    printf("%16s  %16u  %17u\n", configurations[i].name, counting, stirring);
    wrong |= total_steps != right_steps || state != right_state;
  }
  puts(wrong ? "WRONG" : "Every configuration gives the right results.");
  return wrong;
}
