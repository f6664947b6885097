/* Scenes for contexts.test.ts, which names one as the argument. Most give 0 if all is well. */
#include <assert.h>
#include <errno.h>
#include <rvex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef ROUNDS
#define ROUNDS 4
#endif

static struct rvex_lock lock;
static volatile int total, wrong, turn, constructed;
static int (*volatile other_main)(void);
/* Its diagonal has a word for each data cache block, each in another line. */
static volatile int message[4][64];

/* A digit for each group: every context has one, or each of the first two has half. */
static unsigned narrowest(void) {
  return 0x76543210u & (~0u >> (32 - 4 * rvex_lane_groups()));
}

static unsigned halves(void) {
  int bits = 2 * rvex_lane_groups();
  return (0x1111u & ((1u << bits) - 1)) << bits;
}

static void dawdle(int steps) {
  for (volatile int left = steps; left > 0; left--) continue;
}

static void count_up(int index, int count, void *unused) {
  for (int round = 0; round < ROUNDS; round++) {
    rvex_acquire(&lock);
    rvex_acquire(&lock);
    int seen = total;
    rvex_release(&lock);
    dawdle((round + index) % 3);
    total = seen + 1;
    rvex_release(&lock);
    dawdle(round * (index + 1) % 7);
  }
}

static int locks(void) {
  rvex_run(narrowest(), count_up, NULL);
  rvex_run(halves(), count_up, NULL);
  return total != ROUNDS * (rvex_contexts() + 2) || CR_CC != 0;
}

static void take_turns(int index, int count, void *unused) {
  for (int round = 1; round <= ROUNDS / 2 + 1; round++) {
    if (round % count == index) {
      for (int block = 0; block < 4; block++) message[block][block] = round;
    }
    rvex_barrier();
    for (int block = 0; block < 4; block++) {
      if (message[block][block] != round) wrong = 1;
    }
    rvex_barrier();
  }
}

static int barriers(void) {
  return rvex_run(halves(), take_turns, NULL) | rvex_run(narrowest(), take_turns, NULL) | wrong;
}

/* Together, so that no two share a line of the cache. */
static volatile struct {
  int flags[2], missed[2], finished, noise[4];
} race;

static void wait_until(unsigned cycle) {
  while ((int)(CR_CNT - cycle) < 0) continue;
}

static inline int misses_other(int index, int turn, unsigned cycle, int fenced) {
  (void)race.flags[!index];
  wait_until(cycle);
  race.flags[index] = turn;
  if (fenced) rvex_fence();
  return race.flags[!index] < turn;
}

/* Two raise a flag and look at the other's, with a fence in odd turns. The rest load the bus. */
static void run_race(int index, int count, void *start) {
  while (index > 1 && !race.finished) {
#pragma unroll
    for (int store = 0; store < 8; store++) race.noise[index] = 0;
  }
  if (index > 1) return;
  unsigned missed = 0, cycle = (unsigned)start;
  for (int turn = 1; turn < 30; turn += 2, cycle += 800) {
    missed |= misses_other(index, turn, cycle + turn * index % 7, 1) << turn;
    missed |= misses_other(index, turn + 1, cycle + 500 + turn * index % 7, 0) << (turn + 1);
  }
  race.missed[index] = missed;
  race.finished = 1;
}

/* Gives how often each missed the other, or -1 if they did so in spite of the fence. */
static int fence(void) {
  rvex_run(0x3210, run_race, (void *)(CR_CNT + 6000));
  unsigned both = race.missed[0] & race.missed[1];
  return both & 0xaaaaaaaa ? -1 : __builtin_popcount(both);
}

static void use_library(int index, int count, void *unused) {
  errno = index;
  for (int round = 0; round < 2; round++) {
    char *text = malloc(16 + 8 * round);
    sprintf(text, "context %d", index);
    printf("%s says %d\n", text, round);
    free(text);
  }
  if (errno != index) wrong = 1;
}

static int library(void) {
  return rvex_run(narrowest(), use_library, NULL) | wrong;
}

/* All ask at once for a word in which each keeps some lanes. */
static void contend(int index, int count, void *unused) {
  static const unsigned words[] = {0x0123, 0x1032, 0x2301, 0x3120};
  for (int round = 0; round < 4; round++) {
    wait_until((CR_CNT | 0xff) + 1);
    if (rvex_reconfigure(words[index]) != 0) wrong = 1;
    if (rvex_reconfigure(0x0110) != -1) wrong = 1;
  }
}

static int arbitration(void) {
  return rvex_run(0x3210, contend, NULL) | wrong;
}

static int hand_back(void) {
  for (int round = 0; round < 3; round++) {
    turn++;
    rvex_reconfigure(0x0000);
  }
  rvex_reconfigure(0x1100);
  return 0;
}

static int handover(void) {
  other_main = hand_back;
  for (int round = 1; round <= 3; round++) wrong |= rvex_reconfigure(0x1111) || turn != round;
  rvex_reconfigure(0x1100);
  return wrong | rvex_join();
}

static int fails_with(int error, unsigned configuration, rvex_job *job) {
  return rvex_run(configuration, job, NULL) == -1 && errno == error;
}

static void nest(int index, int count, void *unused) {
  if (!fails_with(index ? EPERM : EBUSY, 0, nest)) wrong = 1;
}

static int add_own_number(void) {
  if (!constructed) wrong = 1;
  rvex_acquire(&lock);
  total += 1 << CR_CID;
  rvex_release(&lock);
  printf("no newline from %d;", CR_CID);
  return 0;
}

static int refusals(void) {
  wrong |= !fails_with(EINVAL, 0x0110, nest) || !fails_with(EINVAL, 0x1111, nest);
  static const unsigned invalid[] = {0x10000, 0x0004, 0x9900, 0x1000, 0x8008, 0x0101, 0x0880};
  for (int i = 0; i < 7; i++) wrong |= rvex_reconfigure(invalid[i]) != -1;
  wrong |= rvex_run(0x1100, nest, NULL) != 0;
  other_main = add_own_number;
  wrong |= rvex_reconfigure(0x2200) || rvex_join() || rvex_reconfigure(0);
  return wrong || total != 4 || !fails_with(EBUSY, 0x2200, nest);
}

/* Context 2 ends the program while the others wait for it. */
static void end_early(int index, int count, void *status) {
  if (index == 2 && status) exit((int)status);
  assert(index != 2);
  rvex_barrier();
  puts("past the barrier");
}

static void say_goodbye(void) {
  printf("goodbye from %d", CR_CID);
}

static int exits(void) {
  atexit(say_goodbye);
  return rvex_run(0x3210, end_early, (void *)7);
}

static int aborts(void) {
  atexit(say_goodbye);
  return rvex_run(0x3210, end_early, NULL);
}

static __attribute__((noinline)) int descend(int bytes) {
  volatile char frame[480];
  frame[turn] = 1;
  return (bytes > 512 ? descend(bytes - 512) : 0) + frame[turn];
}

static int deep_context, deep_bytes;

static void use_stack(int index, int count, void *unused) {
  volatile int mark = index;
  if (index == deep_context) descend(deep_bytes);
  rvex_barrier();
  if (mark != index) wrong = 1;
}

static int stack(void) {
  if (deep_context < 0) return !descend(deep_bytes);
  return rvex_run(0x3210, use_stack, NULL) | wrong;
}

static enum rvex_action skip_calls(struct rvex_trap *trap) {
  if (trap->cause == TRAP_MISALIGNED_ACCESS && ++turn < 3) return RVEX_RESUME;
  if (trap->cause == TRAP_MISALIGNED_ACCESS) return RVEX_FAIL;
  if (trap->cause == 0x41) {
    CR_CCR = CR_CCR_RFT;
    rvex_raise(0x40, 100);
  }
  total += trap->argument;
  return RVEX_SKIP;
}

static int traps(void) {
  rvex_on_trap(skip_calls);
  rvex_raise(0x40, 1);
  rvex_raise(0x41, 20);
  return total != 121 || (CR_CCR & 0xf) != (CR_CCR_RFT | CR_CCR_IEN_C);
}

static int misaligned(void) {
  static int *volatile pointer = (int *)((char *)message + 2);
  rvex_on_trap(skip_calls);
  return *pointer;
}

static int division(void) {
  rvex_on_trap(skip_calls);
  return 1000 / (turn * total);
}

static void note_interrupt(struct rvex_trap *trap) {
  printf("%u on %d\n", trap->argument, CR_CID);
}

static void doze(int index, int count, void *unused) {
  rvex_on_interrupt(note_interrupt);
  rvex_sleep();
  if (rvex_disable_interrupts()) wrong = 1;
}

static int sleeps(void) {
  return rvex_run(rvex_contexts() > 1 ? halves() : 0, doze, NULL) | wrong;
}

static int unexpected(void) {
  rvex_on_trap(skip_calls);
  rvex_sleep();
  return 0;
}

__attribute__((constructor)) static void construct(void) {
  dawdle(20);
  other_main = add_own_number;
  constructed = 1;
}

static int plain(void) {
  add_own_number();
  return rvex_join() || wrong || total != 15;
}

int main(int argc, char **argv) {
#define SCENE(name) {#name, name}
  static const struct {
    const char *name;
    int (*play)(void);
  } scenes[] = {
      SCENE(locks),    SCENE(barriers),   SCENE(library),  SCENE(arbitration), SCENE(handover),
      SCENE(refusals), SCENE(exits),      SCENE(aborts),   SCENE(stack),       SCENE(plain),
      SCENE(traps),    SCENE(misaligned), SCENE(division), SCENE(sleeps),      SCENE(unexpected),
      SCENE(fence),
  };
  if (CR_CID != 0) return other_main();
  if (argc > 3) deep_context = atoi(argv[2]), deep_bytes = atoi(argv[3]);
  int scene = 0;
  while (strcmp(scenes[scene].name, argv[1]) != 0) scene++;
  return scenes[scene].play();
}
