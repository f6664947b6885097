/* Natural numbers large enough to turn any double into decimal exactly, and back. */
#include "big-number.h"

void __big_set(struct big *number, uint64_t value) {
  number->length = number->inexact = 0;
  for (; value; value >>= LIMB_BITS) number->limbs[number->length++] = value;
}

__attribute__((noinline)) void __big_multiply_add(struct big *number, unsigned factor,
                                                  unsigned addend) {
  uint32_t carry = addend;
  for (int i = 0; i < number->length; i++) {
    carry += number->limbs[i] * factor;
    number->limbs[i] = carry;
    carry >>= LIMB_BITS;
  }
  if (carry) number->limbs[number->length++] = carry;
}

__attribute__((noinline)) unsigned __big_take_chunk(struct big *number) {
  uint32_t remainder = 0;
  for (int i = number->length - 1; i >= 0; i--) {
    uint32_t part = remainder << LIMB_BITS | number->limbs[i];
    number->limbs[i] = part / CHUNK;
    remainder = part % CHUNK;
  }
  if (number->length > 0 && number->limbs[number->length - 1] == 0) number->length--;
  return remainder;
}

/* Upwards for a positive count. */
static void shift_limbs(struct big *number, int count) {
  uint16_t *limbs = number->limbs;
  if (count > 0) {
    for (int i = number->length + count - 1; i >= 0; i--) {
      limbs[i] = i >= count ? limbs[i - count] : 0;
    }
  } else {
    for (int i = 0; i < number->length; i++) {
      if (i < -count) number->inexact |= limbs[i] != 0;
      else limbs[i + count] = limbs[i];
    }
  }
  number->length = number->length + count > 0 ? number->length + count : 0;
}

/*
 * Each power is split into a small multiplier and a whole number of limbs or chunks. All that
 * multiplies comes before all that divides, so that the roundings amount to one.
 */
void __big_scale(struct big *number, int twos, int tens) {
  static const uint16_t powers_of_ten[CHUNK_DIGITS] = {1, 10, 100, 1000};
  if (number->length == 0) return;
  int odd_twos = twos & (LIMB_BITS - 1), odd_tens = tens & (CHUNK_DIGITS - 1);
  __big_multiply_add(number, 1 << odd_twos, 0);
  __big_multiply_add(number, powers_of_ten[odd_tens], 0);
  for (tens -= odd_tens; tens > 0; tens -= CHUNK_DIGITS) __big_multiply_add(number, CHUNK, 0);
  shift_limbs(number, (twos - odd_twos) / LIMB_BITS);
  for (; tens < 0; tens += CHUNK_DIGITS) number->inexact |= __big_take_chunk(number) != 0;
}
