/* Handlers in C. The compiler's `__trap_entry` saves the registers around `__handle_trap`. */
#include "../system/system.h"
#include "contexts.h"

#define STOP_BIT 2
#define NO_TRAPS (CR_CCR_IEN_C | CR_CCR_RFT_C)

static struct handlers {
  rvex_interrupt_handler *interrupt;
  rvex_trap_handler *trap;
} handlers[RVEX_MAX_CONTEXTS];

volatile unsigned __interrupts_taken[RVEX_MAX_CONTEXTS];

/* The guard knows this name, and lets it read code where a null pointer would lead. */
__attribute__((noinline)) unsigned __behind_bundle(unsigned address) {
  const unsigned *syllable = (const unsigned *)address;
  while (!(*syllable++ & STOP_BIT)) continue;
  return (unsigned)syllable;
}

/* Compiled code expects nothing to follow these. */
static int is_final(unsigned cause) {
  return cause >= TRAP_UNREACHABLE && cause <= TRAP_BUILTIN;
}

static void handle_interrupt(struct rvex_trap *trap, int self) {
  rvex_interrupt_handler *handler = handlers[self].interrupt;
  /* It is acknowledged and will not come again, so another trap has to find no handler for it. */
  if (!handler) rvex_raise(TRAP_STRAY_INTERRUPT, trap->argument);
  else handler(trap);
  __interrupts_taken[self]++;
}

static void handle_other(struct rvex_trap *trap, int self) {
  rvex_trap_handler *handler = handlers[self].trap;
  enum rvex_action action = handler ? handler(trap) : RVEX_FAIL;
  if (action == RVEX_SKIP && !is_final(trap->cause)) trap->point = __behind_bundle(trap->point);
  else if (action != RVEX_RESUME) trap->flags = NO_TRAPS;
}

/* A handler may allow traps again, which overwrite TP and SCCR, so those are put back. */
void __handle_trap(void) {
  struct rvex_trap trap = {CR_TC, CR_TA, CR_TP, CR_SCCR & ~CR_SCCR_ID_MASK};
  if (trap.cause == TRAP_EXT_INTERRUPT) handle_interrupt(&trap, rvex_context());
  else handle_other(&trap, rvex_context());
  CR_CCR = NO_TRAPS;
  CR_TP = trap.point;
  CR_SCCR = trap.flags;
}

static void get_ready(void) {
  __RVEX_KEEP_ORDER();
  CR_TH = (unsigned)__trap_entry;
  CR_CCR = CR_CCR_RFT;
}

void rvex_on_interrupt(rvex_interrupt_handler *handler) {
  handlers[rvex_context()].interrupt = handler;
  get_ready();
}

void rvex_on_trap(rvex_trap_handler *handler) {
  handlers[rvex_context()].trap = handler;
  get_ready();
}
