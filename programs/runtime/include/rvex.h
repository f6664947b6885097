/*
 * Control registers, contexts, locks and handlers. docs/contexts.md describes them.
 * A core of the vex family counts as a ρ-VEX with one context and one configuration, 0.
 */
#ifndef __RVEX_H
#define __RVEX_H

#ifdef __TMS320C6X__
#error "<rvex.h> is for the vex and rvex families; a C62x has neither their contexts nor their control registers"
#endif

#include <sys/control-registers.h>

#define RVEX_MAX_CONTEXTS 8
/* The digit of a configuration that switches a lane group off. */
#define RVEX_OFF 8

/* A program with this symbol gets a C library that contexts and handlers can share. */
#ifdef __ASSEMBLER__
.set __includes_rvex_h, 1
#else
extern const char __includes_rvex_h;
__attribute__((__weak__)) const char __includes_rvex_h = 1;

#define __RVEX_INLINE static __inline__ __attribute__((__always_inline__, __unused__))
#define __RVEX_KEEP_ORDER() __asm__ __volatile__("" ::: "memory")
#define __RVEX_DESIGN(field) ((int)((CR_DCFG & field##_MASK) >> field##_BIT) + 1)

/* Contexts and configurations */

/* The number of the caller's context. */
__RVEX_INLINE int rvex_context(void) {
  return CR_CID;
}

/* How many the core has of each. */
__RVEX_INLINE int rvex_contexts(void) {
  return __RVEX_DESIGN(CR_DCFG_NC);
}

__RVEX_INLINE int rvex_lane_groups(void) {
  return __RVEX_DESIGN(CR_DCFG_NG);
}

/*
 * Gives 0 once the core has taken the configuration, or -1 if that is invalid. If it leaves the
 * caller without lanes, the call returns when the caller has some again.
 */
int rvex_reconfigure(unsigned __configuration);

/* One context's share of some work: it is number `index`, from 0, among `count`. */
typedef void rvex_job(int __index, int __count, void *__argument);

/*
 * For context 0: runs the job on every context of the configuration, itself included, waits for
 * them, and goes back to the configuration before. Gives 0, or -1 with errno set.
 */
int rvex_run(unsigned __configuration, rvex_job *__job, void *__argument);

/* For context 0: waits until every other context that has lanes has stopped. Gives 0 or -1. */
int rvex_join(void);

/* Waits until every context that has lanes has called this, and shows what they have stored. */
void rvex_barrier(void);

/* Shared memory */

/* Returns when all the caller's stores have reached memory, and so the other contexts. */
void rvex_fence(void);

/* All zero is free. Its holder takes no interrupts, and may acquire it again. */
struct rvex_lock {
  volatile unsigned __tickets[RVEX_MAX_CONTEXTS];
  int __depth, __had_interrupts;
};

void rvex_acquire(struct rvex_lock *);
void rvex_release(struct rvex_lock *);

/* Traps and interrupts, each for the caller's context */

struct rvex_trap {
  unsigned cause, argument;
  /* Where the program goes on, and its flags as in CR_SCCR. A handler may change both. */
  unsigned point, flags;
};

enum rvex_action {
  RVEX_RESUME, /* Goes on at `point`, and so tries again. */
  RVEX_SKIP,   /* Goes on behind the bundle at `point`. */
  RVEX_FAIL    /* Traps again, as if there were no handler. */
};

typedef void rvex_interrupt_handler(struct rvex_trap *);
typedef enum rvex_action rvex_trap_handler(struct rvex_trap *);

/* Each sets a handler, or with null removes it. The one for traps gets all but interrupts. */
void rvex_on_interrupt(rvex_interrupt_handler *);
void rvex_on_trap(rvex_trap_handler *);

/* A `trap` in a bundle of its own. It returns if the handler skips it. */
void rvex_raise(unsigned __cause, unsigned __argument);

__RVEX_INLINE void rvex_enable_interrupts(void) {
  __RVEX_KEEP_ORDER();
  CR_CCR = CR_CCR_IEN;
  __RVEX_KEEP_ORDER();
}

/* Says whether they were enabled. */
__RVEX_INLINE int rvex_disable_interrupts(void) {
  int __enabled = CR_CCR & CR_CCR_IEN;
  CR_CCR = CR_CCR_IEN_C;
  __RVEX_KEEP_ORDER();
  return __enabled;
}

/* Takes what rvex_disable_interrupts gave. */
__RVEX_INLINE void rvex_restore_interrupts(int __enabled) {
  __RVEX_KEEP_ORDER();
  CR_CCR = __enabled ? CR_CCR_IEN : CR_CCR_IEN_C;
  __RVEX_KEEP_ORDER();
}

/*
 * Waits for an interrupt and lets its handler run, even while interrupts are disabled. Context 0
 * of a ρ-VEX has its lanes switched off meanwhile.
 */
void rvex_sleep(void);

#endif
#endif
