/* Going through bytes a word at a time. */
#ifndef WORD_H
#define WORD_H

#include <stdint.h>

typedef uint32_t __attribute__((may_alias)) word;

#define WORD sizeof(word)
#define EACH_BYTE(byte) ((unsigned char)(byte) * 0x01010101u)

static inline int is_aligned(uintptr_t address) {
  return address % WORD == 0;
}

#endif
