/* How each context comes to `main` and to its end, for the others to see. */
#include <stdlib.h>

#include "../system/system.h"
#include "contexts.h"

volatile struct life __lives[RVEX_MAX_CONTEXTS];
volatile struct job __job;
void (*volatile __serve_jobs)(void);

static void move_on(int stage, int status) {
  volatile struct life *own = &__lives[rvex_context()];
  own->status = status;
  rvex_fence();
  own->stage = stage;
  rvex_fence();
}

static int is_constructing(void) {
  int has_constructors = &__init_array_start[0] < &__init_array_end[0];
  return has_constructors && __lives[0].stage == OUTSIDE_MAIN && __contexts_in(CR_CC) & 1;
}

void __before_main(void) {
  int self = rvex_context();
  if (__job.members >> self & 1) __serve_jobs();
  move_on(IN_MAIN, 0);
  while (self != 0 && is_constructing()) continue;
}

static _Noreturn void end(int stage, int status) {
  __abandon_library();
  move_on(stage, status);
  __stop(status);
}

void __before_exit(int status) {
  if (rvex_context() == 0) return;
  if (__flush_streams) __flush_streams();
  end(EXITED, status);
}

void __before_stop(int status) {
  end(STOPPED, status);
}

void __end_like(int context) {
  int status = __lives[context].status;
  if (__lives[context].stage == EXITED) exit(status);
  end(STOPPED, status);
}
