/*
 * Huffman coding: counts the symbols of a skewed text, builds the tree, packs the codes into
 * bytes, and decodes them again bit by bit.
 *
 * Check: the round trip, and the number of bits is the sum of the weights of the inner nodes, as
 * it must be for the tree's own code.
 */
#include "kernel.h"

enum { SYMBOLS = 16, NODES = 2 * SYMBOLS - 1, ROOT = NODES - 1, TEXT = 512 };

/* The first SYMBOLS nodes are the leaves. A parent comes after its children. */
struct node {
  int weight;
  uint32_t code;
  uint8_t length, child[2];
  bool merged;
};

static struct node tree[NODES];
static uint8_t original[TEXT], packed[TEXT], restored[TEXT];

static int take_lightest(int count) {
  int best = -1;
  for (int i = 0; i < count; i++) {
    if (!tree[i].merged && (best < 0 || tree[i].weight < tree[best].weight)) best = i;
  }
  tree[best].merged = true;
  return best;
}

static void build_tree(const uint8_t *text, int count) {
  for (int i = 0; i < count; i++) tree[text[i]].weight++;
  for (int parent = SYMBOLS; parent < NODES; parent++) {
    for (int bit = 0; bit < 2; bit++) {
      int child = tree[parent].child[bit] = take_lightest(parent);
      tree[parent].weight += tree[child].weight;
    }
  }
  for (int parent = ROOT; parent >= SYMBOLS; parent--) {
    for (int bit = 0; bit < 2; bit++) {
      struct node *child = &tree[tree[parent].child[bit]];
      child->code = tree[parent].code << 1 | bit;
      child->length = tree[parent].length + 1;
    }
  }
}

/* No symbol of so short a text has a code of over 24 bits, so the buffer is wide enough. */
static int encode(uint8_t *out, const uint8_t *text, int count) {
  uint32_t buffer = 0;
  int bytes = 0, pending = 0;
  for (int i = 0; i < count; i++) {
    const struct node *leaf = &tree[text[i]];
    buffer = buffer << leaf->length | leaf->code;
    for (pending += leaf->length; pending >= 8; pending -= 8) {
      out[bytes++] = (uint8_t)(buffer >> (pending - 8));
    }
  }
  out[bytes] = (uint8_t)(buffer << (8 - pending));
  return 8 * bytes + pending;
}

static void decode(uint8_t *text, const uint8_t *in, int count) {
  for (int i = 0, position = 0; i < count; i++) {
    int node = ROOT;
    for (; node >= SYMBOLS; position++) {
      node = tree[node].child[in[position >> 3] >> (7 - (position & 7)) & 1];
    }
    text[i] = node;
  }
}

/* Returns the number of bits. */
NOINLINE int kernel(uint8_t *back, uint8_t *code, const uint8_t *text, int count) {
  build_tree(text, count);
  int bits = encode(code, text, count);
  decode(back, code, count);
  return bits;
}

int main(void) {
  for (int i = 0; i < TEXT; i++) {
    int even = random_between(0, 255);
    original[i] = even * even * even * SYMBOLS >> 24;
  }

  int bits = kernel(restored, packed, original, TEXT);

  int inner_weights = 0;
  for (int node = SYMBOLS; node < NODES; node++) inner_weights += tree[node].weight;
  bool right = bits == inner_weights && bits < 4 * TEXT;
  for (int i = 0; i < TEXT; i++) right &= restored[i] == original[i];
  uint32_t checksum = 0;
  for (int i = 0; 8 * i < bits; i++) checksum = fold(checksum, packed[i]);
  return report("huffman", checksum, right);
}
