/*
 * A stack machine that calls a small function for each instruction, through a table of pointers.
 * Its program multiplies by shifts and additions.
 *
 * Check: C's own multiplication.
 */
#include "kernel.h"

enum { PRODUCTS = 8 };

enum opcode { PUSH, LOAD, STORE, ADD, AND, SHIFT_LEFT, SHIFT_RIGHT, JUMP, JUMP_IF_ZERO, HALT };
enum variable { A, B, PRODUCT, VARIABLES };

struct instruction {
  uint8_t opcode, operand;
};

struct machine {
  int next;
  uint32_t *top;
  uint32_t stack[8], variables[VARIABLES];
};

static void push(struct machine *m, int value) {
  *++m->top = value;
}

static void load(struct machine *m, int variable) {
  *++m->top = m->variables[variable];
}

static void store(struct machine *m, int variable) {
  m->variables[variable] = *m->top--;
}

static void add(struct machine *m, int variable) {
  *m->top += m->variables[variable];
}

static void mask(struct machine *m, int bits) {
  *m->top &= bits;
}

static void shift_left(struct machine *m, int bits) {
  *m->top <<= bits;
}

static void shift_right(struct machine *m, int bits) {
  *m->top >>= bits;
}

static void jump(struct machine *m, int target) {
  m->next = target;
}

static void jump_if_zero(struct machine *m, int target) {
  if (*m->top-- == 0) m->next = target;
}

static void (*const handlers[HALT])(struct machine *, int) = {
    [PUSH] = push,
    [LOAD] = load,
    [STORE] = store,
    [ADD] = add,
    [AND] = mask,
    [SHIFT_LEFT] = shift_left,
    [SHIFT_RIGHT] = shift_right,
    [JUMP] = jump,
    [JUMP_IF_ZERO] = jump_if_zero,
};

enum label { LOOP = 2, SHIFT = 10, END = 17 };

static const struct instruction multiply[] = {
    {PUSH, 0}, {STORE, PRODUCT},
    [LOOP] =
    {LOAD, B}, {JUMP_IF_ZERO, END},
    {LOAD, B}, {AND, 1}, {JUMP_IF_ZERO, SHIFT},
    {LOAD, PRODUCT}, {ADD, A}, {STORE, PRODUCT},
    [SHIFT] =
    {LOAD, A}, {SHIFT_LEFT, 1}, {STORE, A},
    {LOAD, B}, {SHIFT_RIGHT, 1}, {STORE, B},
    {JUMP, LOOP},
    [END] =
    {HALT, 0},
};

NOINLINE void kernel(struct machine *m, const struct instruction *program) {
  m->next = 0;
  m->top = m->stack;
  while (program[m->next].opcode != HALT) {
    struct instruction instruction = program[m->next++];
    handlers[instruction.opcode](m, instruction.operand);
  }
}

int main(void) {
  static struct machine machine;
  bool right = true;
  uint32_t checksum = 0;
  for (int i = 0; i < PRODUCTS; i++) {
    uint32_t a = machine.variables[A] = random_word();
    uint32_t b = machine.variables[B] = random_word() >> 8;

    kernel(&machine, multiply);

    right &= machine.variables[PRODUCT] == a * b && machine.top == machine.stack;
    checksum = fold(checksum, machine.variables[PRODUCT]);
  }
  return report("interpreter", checksum, right);
}
