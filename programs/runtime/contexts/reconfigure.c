/* Asking for a configuration, and sleeping. */
#include "contexts.h"

/* In fewer cycles than this, no context can lose its lanes and get them back. */
#define ROUND_TRIP_CYCLES 16

static unsigned owner_of(int group, unsigned configuration) {
  return configuration >> DIGIT_BITS * group & ((1 << DIGIT_BITS) - 1);
}

__attribute__((noinline)) unsigned __contexts_in(unsigned configuration) {
  unsigned contexts = 0;
  for (int group = rvex_lane_groups(); group--;) contexts |= 1u << owner_of(group, configuration);
  return contexts & ((1 << RVEX_MAX_CONTEXTS) - 1);
}

/* The controller checks this too, but its verdict may be gone before a context can read it. */
__attribute__((noinline)) int __is_configuration(unsigned configuration) {
  if (!is_reconfigurable()) return configuration == 0;
  int groups = rvex_lane_groups();
  unsigned unused_contexts = (1u << rvex_contexts()) - 1;
  for (int first = 0, size; first < groups; first += size) {
    unsigned owner = owner_of(first, configuration);
    size = 1;
    if (owner == RVEX_OFF) continue;
    while (first + size < groups && owner_of(first + size, configuration) == owner) size++;
    int is_aligned_power_of_two = ((first | size) & (size - 1)) == 0;
    if (!(unused_contexts >> owner & 1) || !is_aligned_power_of_two) return 0;
    unused_contexts &= ~(1u << owner);
  }
  return configuration >> DIGIT_BITS * (groups - 1) >> DIGIT_BITS == 0;
}

static void wait_for_controller(void) {
  while (CR_GSR & CR_GSR_B_MASK) continue;
}

/*
 * The controller drops a request that loses arbitration, and the only sign is another requester
 * in GSR. But a context sees the same if it was served, lost its lanes and has got them back, and
 * must not ask again then. Where the two cannot be told apart, the request counts as served and
 * at once overtaken by the other one, which leaves the core in the same state.
 */
static int has_served(unsigned configuration) {
  unsigned start = CR_CNT;
  CR_CRR = configuration;
  (void)CR_GSR; /* In the cycle after the store, it still shows the request before. */
  unsigned requester = (CR_GSR & CR_GSR_RID_MASK) >> CR_GSR_RID_BIT, cycles = CR_CNT - start;
  unsigned self = rvex_context();
  if (requester == self) return 1;
  return cycles >= ROUND_TRIP_CYCLES && !(__contexts_in(configuration) >> self & 1);
}

__attribute__((noinline)) unsigned __switch_to(unsigned configuration) {
  /* A context that keeps its lanes keeps its buffered stores too. */
  rvex_fence();
  unsigned before;
  do wait_for_controller();
  while ((before = CR_CC) != configuration && !has_served(configuration));
  wait_for_controller();
  return before;
}

int rvex_reconfigure(unsigned configuration) {
  if (!__is_configuration(configuration)) return -1;
  __switch_to(configuration);
  return 0;
}

static unsigned without_context_0(unsigned configuration) {
  for (int group = rvex_lane_groups(); group--;) {
    if (owner_of(group, configuration) != 0) continue;
    configuration |= (unsigned)RVEX_OFF << DIGIT_BITS * group;
  }
  return configuration;
}

/* Only an interrupt clears the flag, so lanes that come back otherwise are given up again. */
static void switch_off_until_interrupt(void) {
  CR_SAWC = CR_SAWC_S_MASK;
  while (CR_SAWC & CR_SAWC_S_MASK) {
    unsigned awake = CR_CC;
    CR_WCFG = awake;
    __switch_to(without_context_0(awake));
  }
}

void rvex_sleep(void) {
  int had_interrupts = rvex_disable_interrupts(), self = rvex_context();
  if (self == 0 && is_reconfigurable()) {
    switch_off_until_interrupt();
    /* Without a handler, the line only serves to wake the core. */
    if (CR_CCR & CR_CCR_RFT) rvex_enable_interrupts();
  } else {
    unsigned before = __interrupts_taken[self];
    rvex_enable_interrupts();
    while (__interrupts_taken[self] == before) continue;
  }
  rvex_restore_interrupts(had_interrupts);
}
