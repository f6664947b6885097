/* Natural numbers large enough to turn any double into decimal exactly, and back. */
#ifndef BIG_NUMBER_H
#define BIG_NUMBER_H

#include <stdint.h>

/* No double, nor any point halfway between two, has more significant decimal digits. */
#define MAX_SIGNIFICANT_DIGITS 768

/* Limbs are halfwords, so that a step of multiplying or dividing fits a word. */
#define LIMB_BITS 16
#define CHUNK_DIGITS 4
#define CHUNK 10000

/* The largest number is 2^64 * 10^1100, for the most digits at the smallest exponent. */
#define MAX_LIMBS 240

struct big {
  int length;
  int inexact; /* Whether scaling has dropped a fraction. */
  uint16_t limbs[MAX_LIMBS]; /* The least significant first; the last is not zero. */
};

void __big_set(struct big *number, uint64_t value);

/* For a factor and an addend of at most 2^LIMB_BITS - 1. */
void __big_multiply_add(struct big *number, unsigned factor, unsigned addend);

/* Divides by CHUNK, and gives the remainder. */
unsigned __big_take_chunk(struct big *number);

/* Multiplies by 2^twos * 10^tens, and rounds down. */
void __big_scale(struct big *number, int twos, int tens);

#endif
