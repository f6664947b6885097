/*
 * SHA-256 of a random message. The kernel is the compression function.
 *
 * Check: the one-block and two-block examples of FIPS 180, and the message gives the same digest
 * whole as in pieces of random length.
 */
#include "kernel.h"

enum { BLOCK = 64, MESSAGE = 800 };

struct hash {
  uint32_t state[8];
  uint32_t length;
  uint8_t pending[BLOCK];
};

static const struct hash empty = {
    .state = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab,
              0x5be0cd19},
};

static const uint32_t round_constants[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
};

static uint8_t message[MESSAGE];

static uint32_t rotate(uint32_t word, int bits) {
  return word >> bits | word << (32 - bits);
}

NOINLINE void kernel(uint32_t *state, const uint8_t *block) {
  uint32_t w[64];
  for (int t = 0; t < 16; t++, block += 4) {
    w[t] = (uint32_t)block[0] << 24 | block[1] << 16 | block[2] << 8 | block[3];
  }
  for (int t = 16; t < 64; t++) {
    uint32_t s0 = rotate(w[t - 15], 7) ^ rotate(w[t - 15], 18) ^ w[t - 15] >> 3;
    uint32_t s1 = rotate(w[t - 2], 17) ^ rotate(w[t - 2], 19) ^ w[t - 2] >> 10;
    w[t] = w[t - 16] + s0 + w[t - 7] + s1;
  }

  uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
  uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
  for (int t = 0; t < 64; t++) {
    uint32_t choice = (e & f) ^ (~e & g), majority = (a & b) ^ (a & c) ^ (b & c);
    uint32_t t1 = (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + choice;
    uint32_t t2 = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + majority;
    t1 += h + round_constants[t] + w[t];
    h = g, g = f, f = e, e = d + t1;
    d = c, c = b, b = a, a = t1 + t2;
  }
  state[0] += a, state[1] += b, state[2] += c, state[3] += d;
  state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

static void add_byte(struct hash *hash, uint8_t byte) {
  hash->pending[hash->length++ % BLOCK] = byte;
  if (hash->length % BLOCK == 0) kernel(hash->state, hash->pending);
}

static void add(struct hash *hash, const uint8_t *bytes, int count) {
  for (int done = 0; done < count;) {
    if (hash->length % BLOCK == 0 && count - done >= BLOCK) {
      kernel(hash->state, bytes + done);
      hash->length += BLOCK;
      done += BLOCK;
    } else {
      add_byte(hash, bytes[done++]);
    }
  }
}

/* Pads the message, after which the state is its digest. */
static void finish(struct hash *hash) {
  uint32_t bits = 8 * hash->length;
  add_byte(hash, 0x80);
  while (hash->length % BLOCK != BLOCK - 8) add_byte(hash, 0);
  for (int shift = 56; shift >= 0; shift -= 8) {
    add_byte(hash, shift < 32 ? bits >> shift & 0xff : 0);
  }
}

static bool has_digest(const void *bytes, int count, const uint32_t *digest) {
  struct hash hash = empty;
  add(&hash, bytes, count);
  finish(&hash);
  bool same = true;
  for (int i = 0; i < 8; i++) same &= hash.state[i] == digest[i];
  return same;
}

static bool passes_examples(void) {
  static const uint32_t one_block[8] = {0xba7816bf, 0x8f01cfea, 0x414140de, 0x5dae2223,
                                        0xb00361a3, 0x96177a9c, 0xb410ff61, 0xf20015ad};
  static const uint32_t two_blocks[8] = {0x248d6a61, 0xd20638b8, 0xe5c02693, 0x0c3e6039,
                                         0xa33ce459, 0x64ff2167, 0xf6ecedd4, 0x19db06c1};
  return has_digest("abc", 3, one_block) &&
         has_digest("abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq", 56, two_blocks);
}

int main(void) {
  random_bytes(message, MESSAGE);

  struct hash in_pieces = empty;
  for (int done = 0, piece; done < MESSAGE; done += piece) {
    piece = clamp(random_between(1, 300), 1, MESSAGE - done);
    add(&in_pieces, message + done, piece);
  }
  finish(&in_pieces);

  bool right = passes_examples() && has_digest(message, MESSAGE, in_pieces.state);
  return report("sha256", in_pieces.state[0], right);
}
