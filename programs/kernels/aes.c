/*
 * AES-128 on random blocks with a random key, there and back. The state is four columns of a
 * word each, with row 0 in the high byte.
 *
 * Check: the example of FIPS 197, appendix C.1, and every block decrypts to what it was.
 */
#include "kernel.h"

enum { ROUNDS = 10, KEY_WORDS = 4 * (ROUNDS + 1), BLOCKS = 40 };

static uint8_t sbox[256], inverse_sbox[256];
static uint32_t round_keys[KEY_WORDS];
static uint32_t plain[4 * BLOCKS], cipher[4 * BLOCKS], restored[4 * BLOCKS];

static uint32_t rotate(uint32_t word, int bits) {
  return word << bits | word >> (32 - bits);
}

/* Doubles each of the four bytes in the field GF(2^8). */
static uint32_t twice(uint32_t bytes) {
  return (bytes & 0x7f7f7f7f) << 1 ^ (bytes >> 7 & 0x01010101) * 0x1b;
}

/* The S-box is the field's inverse, found among the powers of 3, and then an affine map. */
static void make_sboxes(void) {
  uint8_t powers[256] = {1};
  for (int i = 1; i < 256; i++) powers[i] = powers[i - 1] ^ twice(powers[i - 1]);
  sbox[0] = 0x63;
  for (int i = 0; i < 255; i++) {
    int inverse = powers[255 - i];
    int spread = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4;
    sbox[powers[i]] = (spread ^ spread >> 8 ^ 0x63) & 0xff;
  }
  for (int i = 0; i < 256; i++) inverse_sbox[sbox[i]] = i;
}

/* A column with its rows taken from four columns, and put through a box. */
static uint32_t substitute(const uint8_t *box, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
  return (uint32_t)box[a >> 24] << 24 | box[b >> 16 & 0xff] << 16 | box[c >> 8 & 0xff] << 8 |
         box[d & 0xff];
}

static uint32_t mix(uint32_t column) {
  uint32_t pairs = column ^ rotate(column, 8);
  return twice(pairs) ^ rotate(column, 8) ^ rotate(pairs, 16);
}

static uint32_t unmix(uint32_t column) {
  return mix(column ^ twice(twice(column ^ rotate(column, 16))));
}

static void expand_key(const uint32_t *key) {
  uint32_t constant = 0x01000000;
  for (int i = 0; i < 4; i++) round_keys[i] = key[i];
  for (int i = 4; i < KEY_WORDS; i++) {
    uint32_t word = round_keys[i - 1];
    if (i % 4 == 0) {
      word = rotate(substitute(sbox, word, word, word, word), 8) ^ constant;
      constant = twice(constant);
    }
    round_keys[i] = round_keys[i - 4] ^ word;
  }
}

static void encrypt_block(uint32_t *restrict s, const uint32_t *in) {
  for (int i = 0; i < 4; i++) s[i] = in[i] ^ round_keys[i];
  for (int round = 1; round <= ROUNDS; round++) {
    uint32_t t[4];
    for (int i = 0; i < 4; i++) {
      t[i] = substitute(sbox, s[i], s[(i + 1) % 4], s[(i + 2) % 4], s[(i + 3) % 4]);
    }
    for (int i = 0; i < 4; i++) {
      s[i] = (round < ROUNDS ? mix(t[i]) : t[i]) ^ round_keys[4 * round + i];
    }
  }
}

static void decrypt_block(uint32_t *restrict s, const uint32_t *in) {
  for (int i = 0; i < 4; i++) s[i] = in[i] ^ round_keys[4 * ROUNDS + i];
  for (int round = ROUNDS - 1; round >= 0; round--) {
    uint32_t t[4];
    for (int i = 0; i < 4; i++) {
      t[i] = substitute(inverse_sbox, s[i], s[(i + 3) % 4], s[(i + 2) % 4], s[(i + 1) % 4]);
      t[i] ^= round_keys[4 * round + i];
    }
    for (int i = 0; i < 4; i++) s[i] = round > 0 ? unmix(t[i]) : t[i];
  }
}

NOINLINE void kernel(uint32_t *back, uint32_t *encrypted, const uint32_t *in, int blocks) {
  for (int i = 0; i < blocks; i++) encrypt_block(encrypted + 4 * i, in + 4 * i);
  for (int i = 0; i < blocks; i++) decrypt_block(back + 4 * i, encrypted + 4 * i);
}

static bool passes_example(void) {
  static const uint32_t key[4] = {0x00010203, 0x04050607, 0x08090a0b, 0x0c0d0e0f};
  static const uint32_t in[4] = {0x00112233, 0x44556677, 0x8899aabb, 0xccddeeff};
  static const uint32_t out[4] = {0x69c4e0d8, 0x6a7b0430, 0xd8cdb780, 0x70b4c55a};
  expand_key(key);
  kernel(restored, cipher, in, 1);
  return cipher[0] == out[0] && cipher[1] == out[1] && cipher[2] == out[2] && cipher[3] == out[3];
}

int main(void) {
  make_sboxes();
  bool right = passes_example();

  uint32_t key[4];
  for (int i = 0; i < 4; i++) key[i] = random_word();
  for (int i = 0; i < 4 * BLOCKS; i++) plain[i] = random_word();
  expand_key(key);

  kernel(restored, cipher, plain, BLOCKS);

  uint32_t checksum = 0;
  for (int i = 0; i < 4 * BLOCKS; i++) {
    right &= restored[i] == plain[i];
    checksum = fold(checksum, cipher[i]);
  }
  return report("aes", checksum, right);
}
