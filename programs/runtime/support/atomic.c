/*
 * The calls that stand for atomic operations on large objects. They are plain, and so hold for one
 * context without interrupts. Each has a label, because Clang keeps the names for its builtins.
 * The memory orders that callers pass last are of no account.
 */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define DEFINE(type, name, parameters)                        \
  type plain_##name parameters __asm__("__atomic_" #name);    \
  type plain_##name parameters

#pragma GCC diagnostic ignored "-Wunused-parameter"

DEFINE(bool, is_lock_free, (size_t size, void *object)) {
  return size <= sizeof(int) && !((size | (uintptr_t)object) & (size - 1));
}

DEFINE(void, load, (size_t size, void *object, void *result, int order)) {
  memcpy(result, object, size);
}

DEFINE(void, store, (size_t size, void *object, void *value, int order)) {
  memcpy(object, value, size);
}

/* Goes by bytes, since `value` and `result` may be the same place. */
DEFINE(void, exchange, (size_t size, char *object, char *value, char *result, int order)) {
  for (size_t i = 0; i < size; i++) {
    char old = object[i];
    object[i] = value[i];
    result[i] = old;
  }
}

DEFINE(bool, compare_exchange,
       (size_t size, void *object, void *expected, void *value, int success, int failure)) {
  bool equal = memcmp(object, expected, size) == 0;
  memcpy(equal ? object : expected, equal ? value : object, size);
  return equal;
}

DEFINE(uint64_t, load_8, (uint64_t *object, int order)) {
  return *object;
}

DEFINE(void, store_8, (uint64_t *object, uint64_t value, int order)) {
  *object = value;
}

DEFINE(bool, compare_exchange_8,
       (uint64_t *object, uint64_t *expected, uint64_t value, int success, int failure)) {
  return plain_compare_exchange(sizeof value, object, expected, &value, success, failure);
}

#define DEFINE_UPDATE(name, new_value)                                          \
  DEFINE(uint64_t, name##_8, (uint64_t *object, uint64_t value, int order)) {   \
    uint64_t old = *object;                                                     \
    *object = new_value;                                                        \
    return old;                                                                 \
  }

DEFINE_UPDATE(exchange, value)
DEFINE_UPDATE(fetch_add, old + value)
DEFINE_UPDATE(fetch_sub, old - value)
DEFINE_UPDATE(fetch_and, old & value)
DEFINE_UPDATE(fetch_or, old | value)
DEFINE_UPDATE(fetch_xor, old ^ value)
DEFINE_UPDATE(fetch_nand, ~(old & value))
