/* What the functions of <rvex.h> share. */
#ifndef CONTEXTS_H
#define CONTEXTS_H

#include <rvex.h>

#define DIGIT_BITS 4

/* The vex family has none of the registers that describe a ρ-VEX. */
static inline int is_reconfigurable(void) {
  return CR_DCFG != 0;
}

/* A bit for each context to which the configuration gives lanes. */
unsigned __contexts_in(unsigned configuration);

/* Whether the core can take it. */
int __is_configuration(unsigned configuration);

/* Reconfigures to a valid configuration, and gives the one before. */
unsigned __switch_to(unsigned configuration);

/* For each context, the interrupts that its handler has dealt with. */
extern volatile unsigned __interrupts_taken[RVEX_MAX_CONTEXTS];

/* Gives up the library's lock, however often this context has acquired it. */
void __abandon_library(void);

struct life {
  /* EXITED has left the work of `exit` to context 0, and STOPPED wants none done. */
  enum { OUTSIDE_MAIN, IN_MAIN, EXITED, STOPPED } stage;
  int status; /* Once it has ended. */
};

/* Each is written only by its own context. */
extern volatile struct life __lives[RVEX_MAX_CONTEXTS];

static inline int has_ended(int context) {
  return __lives[context].stage >= EXITED;
}

/* Ends this context in the way in which that one has ended. */
_Noreturn void __end_like(int context);

struct job {
  unsigned members; /* A bit for each context; 0 between jobs. */
  rvex_job *function;
  void *argument;
};

extern volatile struct job __job;

/* Set once there is a job. A context that starts for one calls this in place of `main`. */
extern void (*volatile __serve_jobs)(void);

#endif
