/* What the kernels share: random input, a checksum, and the line that each prints. */
#ifndef KERNEL_H
#define KERNEL_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#ifndef SEED
#define SEED 1
#endif

/* Keeps a function, and so its row in a profile. */
#define NOINLINE __attribute__((noinline))

#define LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Volatile, so that no compiler knows the input. Any value will do. */
volatile uint32_t seed = SEED;

/* A linear congruential generator, with its good high bits mixed into the poor low ones. */
static inline uint32_t random_word(void) {
  uint32_t state = seed * 1664525u + 1013904223u;
  seed = state;
  return state ^ state >> 16;
}

/* From low to high, both included. The range holds at most 65,536 values. */
static inline int random_between(int low, int high) {
  return low + (int)((random_word() >> 16) * (uint32_t)(high - low + 1) >> 16);
}

/* The count is a multiple of 4. */
static inline void random_bytes(uint8_t *bytes, int count) {
  for (int i = 0; i < count; i += 4) {
    uint32_t word = random_word();
    bytes[i] = (uint8_t)word;
    bytes[i + 1] = (uint8_t)(word >> 8);
    bytes[i + 2] = (uint8_t)(word >> 16);
    bytes[i + 3] = (uint8_t)(word >> 24);
  }
}

static inline int magnitude(int value) {
  return value < 0 ? -value : value;
}

static inline int clamp(int value, int low, int high) {
  return value < low ? low : value > high ? high : value;
}

static inline bool within(int tolerance, int a, int b) {
  return magnitude(a - b) <= tolerance;
}

/* Drops fraction bits, rounding to the nearest. */
static inline int32_t descale(int32_t value, int bits) {
  return (value + (1 << (bits - 1))) >> bits;
}

/* Adds a value to a checksum. */
static inline uint32_t fold(uint32_t checksum, uint32_t value) {
  return ((checksum << 5) + checksum) ^ value;
}

static inline void print(const char *text) {
  while (*text) putchar(*text++);
}

/* Prints the kernel's line, and returns its exit status. */
static inline int report(const char *name, uint32_t checksum, bool right) {
  print(name);
  putchar(' ');
  for (int shift = 28; shift >= 0; shift -= 4) putchar("0123456789abcdef"[checksum >> shift & 15]);
  print(right ? "\n" : " WRONG\n");
  return !right;
}

#endif
