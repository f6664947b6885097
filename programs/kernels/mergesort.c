/*
 * Merge sort of a linked list with many equal keys. It chases pointers all the time.
 *
 * Check: the list still has every node, in the order of the keys, and equal keys are in the order
 * that they had.
 */
#include <stddef.h>

#include "kernel.h"

enum { COUNT = 400, KEYS = 100 };

struct node {
  struct node *next;
  int key;
};

static struct node nodes[COUNT];

static struct node *merge(struct node *a, struct node *b) {
  struct node *head, **end = &head;
  while (a && b) {
    if (b->key < a->key) {
      *end = b;
      b = b->next;
    } else {
      *end = a;
      a = a->next;
    }
    end = &(*end)->next;
  }
  *end = a ? a : b;
  return head;
}

/* Takes `count` nodes, one at least, from the front of a list, and returns them sorted. */
NOINLINE struct node *kernel(struct node **list, int count) {
  if (count == 1) {
    struct node *only = *list;
    *list = only->next;
    only->next = NULL;
    return only;
  }
  struct node *first = kernel(list, count / 2);
  return merge(first, kernel(list, count - count / 2));
}

static bool belongs_before(const struct node *a, const struct node *b) {
  return a->key < b->key || (a->key == b->key && a < b);
}

int main(void) {
  struct node *list = NULL;
  for (int i = COUNT - 1; i >= 0; i--) {
    nodes[i] = (struct node){list, random_between(1, KEYS)};
    list = &nodes[i];
  }

  struct node *node = kernel(&list, COUNT);

  bool in_order = true;
  uint32_t checksum = 0;
  int count = 0;
  for (; node && in_order; node = node->next, count++) {
    in_order = !node->next || belongs_before(node, node->next);
    checksum = fold(checksum, (uint32_t)(node - nodes));
  }
  return report("mergesort", checksum, in_order && count == COUNT);
}
