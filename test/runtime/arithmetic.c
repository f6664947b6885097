/*
 * arithmetic OPERATION COUNT...
 *
 * Applies each operation to that many pairs of 64-bit words from standard input, and writes each
 * result as one word. A 32-bit operand or result is the low half of its word.
 */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BATCH 256

typedef float f32;
typedef double f64;
typedef int32_t i32;
typedef int64_t i64;
typedef uint32_t u32;
typedef uint64_t u64;

/* The target is big-endian, so the low half comes second. */
union word {
  f64 f64;
  i64 i64;
  u64 u64;
  struct {
    u32 high;
    union {
      f32 f32;
      i32 i32;
      u32 u32;
    };
  };
};

#define COMPARISONS \
  (a < b) | (a <= b) << 1 | (a == b) << 2 | (a >= b) << 3 | (a > b) << 4 | (a != b) << 5 | \
      isunordered(a, b) << 6

#define CONVERSIONS(X, real, other) \
  X(to_##other, real, other, a) X(to_##real, other, real, a)

#define OF_REALS(X, real, root)                                                       \
  X(add, real, real, a + b) X(subtract, real, real, a - b)                            \
  X(multiply, real, real, a * b) X(divide, real, real, a / b)                         \
  X(sqrt, real, real, root(a)) X(compare, real, u32, COMPARISONS)                     \
  CONVERSIONS(X, real, i32) CONVERSIONS(X, real, u32)                                 \
  CONVERSIONS(X, real, i64) CONVERSIONS(X, real, u64)

#define OF_INTEGERS(X, type) X(divide, type, type, a / b) X(remainder, type, type, a % b)

#define OPERATIONS(X)                                                     \
  OF_REALS(X, f32, sqrtf) OF_REALS(X, f64, sqrt) CONVERSIONS(X, f32, f64) \
  OF_INTEGERS(X, i32) OF_INTEGERS(X, u32) OF_INTEGERS(X, i64) OF_INTEGERS(X, u64)

#define DEFINE(name, from, to, expression)                                    \
  static void from##_##name(const union word *operands, union word *result) { \
    from a = operands[0].from, b = operands[1].from;                          \
    result->to = expression;                                                  \
  }

#define LIST(name, from, to, expression) {#from "_" #name, from##_##name},

OPERATIONS(DEFINE)

static const struct operation {
  const char *name;
  void (*apply)(const union word *operands, union word *result);
} operations[] = {OPERATIONS(LIST)};

static void apply_to_input(const char *name, size_t count) {
  static union word operands[BATCH][2], results[BATCH];
  const struct operation *operation = operations;
  while (strcmp(operation->name, name)) operation++;
  for (size_t part; count > 0; count -= part) {
    part = count < BATCH ? count : BATCH;
    read(STDIN_FILENO, operands, part * sizeof *operands);
    memset(results, 0, part * sizeof *results);
    for (size_t i = 0; i < part; i++) operation->apply(operands[i], &results[i]);
    write(STDOUT_FILENO, results, part * sizeof *results);
  }
}

int main(int argc, char **argv) {
  for (int i = 1; i < argc; i += 2) apply_to_input(argv[i], atoi(argv[i + 1]));
}
