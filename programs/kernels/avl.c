/*
 * Recursive insertion of random keys into an AVL tree.
 *
 * Check: a walk meets every node, in the order of the keys, and finds each one balanced by
 * heights that it measures itself.
 */
#include <stddef.h>

#include "kernel.h"

enum { COUNT = 176, LEFT = 0, RIGHT = 1 };

struct node {
  struct node *child[2];
  int key, height;
};

static struct node nodes[COUNT];

static int greater(int a, int b) {
  return a > b ? a : b;
}

static int height_of(const struct node *tree) {
  return tree ? tree->height : 0;
}

static struct node *with_height(struct node *tree) {
  tree->height = 1 + greater(height_of(tree->child[LEFT]), height_of(tree->child[RIGHT]));
  return tree;
}

/* How much higher a tree is on one side than on the other. */
static int lean(const struct node *tree, int side) {
  return height_of(tree->child[side]) - height_of(tree->child[!side]);
}

/* Makes the child on that side the root. */
static struct node *lift(struct node *tree, int side) {
  struct node *root = tree->child[side];
  tree->child[side] = root->child[!side];
  root->child[!side] = with_height(tree);
  return with_height(root);
}

/* Inserts a leaf, and returns the new root. */
NOINLINE struct node *kernel(struct node *tree, struct node *leaf) {
  if (!tree) return with_height(leaf);
  int side = leaf->key < tree->key ? LEFT : RIGHT;
  tree->child[side] = kernel(tree->child[side], leaf);
  if (lean(tree, side) < 2) return with_height(tree);
  if (lean(tree->child[side], side) < 0) tree->child[side] = lift(tree->child[side], !side);
  return lift(tree, side);
}

struct survey {
  int count, last_key;
  uint32_t checksum;
  bool right;
};

/* Returns the tree's height. */
static int walk(const struct node *tree, struct survey *survey) {
  if (!tree) return 0;
  int left = walk(tree->child[LEFT], survey);
  survey->right &= survey->last_key <= tree->key;
  survey->last_key = tree->key;
  survey->checksum = fold(survey->checksum, tree->key + left);
  survey->count++;
  int right = walk(tree->child[RIGHT], survey);
  survey->right &= within(1, left, right);
  return 1 + greater(left, right);
}

int main(void) {
  struct node *root = NULL;
  for (int i = 0; i < COUNT; i++) {
    nodes[i].key = random_between(0, 65535);
    root = kernel(root, &nodes[i]);
  }

  struct survey survey = {.right = true};
  walk(root, &survey);
  return report("avl", survey.checksum, survey.right && survey.count == COUNT);
}
