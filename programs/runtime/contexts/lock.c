/* Mutual exclusion out of plain loads and stores, since the core has no atomic operation. */
#include "../system/sharing.h"
#include "contexts.h"

/* Lower than any ticket, so a context that is still drawing one is waited for. */
#define DRAWING 1

/*
 * Each cache block buffers one store, and takes the next when that has left. Between two stores of
 * one block the bus gives every other lane group a turn, which an instruction fetch can take away
 * only once. So when a block accepts its fourth, two rounds are over, and every older store has
 * reached memory. Beside other contexts, one has at most half the blocks: of two, either the one
 * with the older store gets one of four, or the other gets them all. With four, that takes ten.
 */
__attribute__((noinline)) void rvex_fence(void) {
  volatile int word;
  __RVEX_KEEP_ORDER();
  word = 0, word = 0, word = 0, word = 0;
  if (rvex_lane_groups() > 4) word = 0, word = 0, word = 0, word = 0, word = 0, word = 0;
  __RVEX_KEEP_ORDER();
}

static unsigned draw_ticket(struct rvex_lock *lock, int self, int contexts) {
  lock->__tickets[self] = DRAWING;
  rvex_fence();
  unsigned highest = DRAWING;
  for (int other = 0; other < contexts; other++) {
    unsigned ticket = lock->__tickets[other];
    if (ticket > highest) highest = ticket;
  }
  lock->__tickets[self] = highest + 1;
  rvex_fence();
  return highest + 1;
}

/* Lamport's bakery: the lowest ticket goes first, and of two equal ones the lower context's. */
__attribute__((noinline)) void rvex_acquire(struct rvex_lock *lock) {
  int had_interrupts = rvex_disable_interrupts(), self = rvex_context();
  if (!lock->__tickets[self]) {
    int contexts = rvex_contexts();
    unsigned own = draw_ticket(lock, self, contexts);
    for (int other = 0; other < contexts; other++) {
      unsigned ticket, behind = own + (other < self);
      do ticket = lock->__tickets[other];
      while (ticket && ticket < behind);
    }
    __RVEX_KEEP_ORDER();
    lock->__had_interrupts = had_interrupts;
  }
  lock->__depth++;
}

__attribute__((noinline)) void rvex_release(struct rvex_lock *lock) {
  if (--lock->__depth > 0) return;
  int had_interrupts = lock->__had_interrupts;
  rvex_fence();
  lock->__tickets[rvex_context()] = 0;
  rvex_restore_interrupts(had_interrupts);
}

static struct rvex_lock library;

void __lock_library(void) {
  rvex_acquire(&library);
}

void __unlock_library(void) {
  rvex_release(&library);
}

void __abandon_library(void) {
  if (!library.__tickets[rvex_context()]) return;
  library.__depth = 1;
  library.__had_interrupts = 0;
  rvex_release(&library);
}
