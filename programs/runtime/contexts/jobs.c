/*
 * Running a function on several contexts. Between jobs a worker has stopped, so the run can end
 * without a word to it, and context 0 restarts it through SAWC.
 */
#include <errno.h>

#include "../system/system.h"
#include "contexts.h"

#define CONTEXT_0 1u

/* A bit for each context that has been started for a job. */
static unsigned workers;

static int fail(int error) {
  errno = error;
  return -1;
}

static void do_share(void) {
  unsigned members = __job.members, below = members & ((1u << rvex_context()) - 1);
  __job.function(__builtin_popcount(below), __builtin_popcount(members), __job.argument);
}

static void serve_jobs(void) {
  for (;;) {
    do_share();
    rvex_fence();
    __pause();
  }
}

static void wait_until_stopped(unsigned contexts) {
  while (CR_SAWC & CR_SAWC_RUN_MASK & contexts) continue;
  __RVEX_KEEP_ORDER();
}

int rvex_join(void) {
  if (rvex_context() != 0) return fail(EPERM);
  wait_until_stopped(__contexts_in(CR_CC));
  return 0;
}

/* A context that has lanes and is no worker is in `main`, or on its way there. */
static int are_free(unsigned contexts) {
  if (contexts & __contexts_in(CR_CC) & ~workers) return 0;
  for (int context = 0; contexts >> context; context++) {
    if (contexts >> context & 1 && __lives[context].stage != OUTSIDE_MAIN) return 0;
  }
  return 1;
}

static void end_if_one_has(unsigned contexts) {
  for (int context = 0; contexts >> context; context++) {
    if (contexts >> context & 1 && has_ended(context)) __end_like(context);
  }
}

int rvex_run(unsigned configuration, rvex_job *function, void *argument) {
  unsigned members = __contexts_in(configuration), others = members & ~CONTEXT_0;
  if (rvex_context() != 0) return fail(EPERM);
  if (!(members & CONTEXT_0) || !__is_configuration(configuration)) return fail(EINVAL);
  if (__job.members || !are_free(others)) return fail(EBUSY);

  __serve_jobs = serve_jobs;
  __job.function = function;
  __job.argument = argument;
  __job.members = members;
  unsigned before = __switch_to(configuration);
  CR_SAWC = (others & workers) | (CR_SAWC & CR_SAWC_S_MASK);
  workers |= others;
  do_share();
  wait_until_stopped(others);
  __job.members = 0;
  __switch_to(before);
  end_if_one_has(others);
  return 0;
}

/* By pairs, so that the counts stay level when the set of contexts changes. */
static volatile unsigned meetings[RVEX_MAX_CONTEXTS][RVEX_MAX_CONTEXTS];

/* One that has ended is not waited for. If it failed, or left a job, it takes this one along. */
static void meet(int self, int other) {
  for (;;) {
    int ended = has_ended(other);
    if ((int)(meetings[other][self] - meetings[self][other]) >= 0) return;
    if (!ended) continue;
    if (__job.members || __lives[other].status != 0) __end_like(other);
    return;
  }
}

void rvex_barrier(void) {
  int self = rvex_context();
  unsigned others = __contexts_in(CR_CC) & ~(1u << self);
  rvex_fence();
  for (int other = 0; others >> other; other++) {
    if (others >> other & 1) meetings[self][other]++;
  }
  for (int other = 0; others >> other; other++) {
    if (others >> other & 1) meet(self, other);
  }
  __RVEX_KEEP_ORDER();
}
