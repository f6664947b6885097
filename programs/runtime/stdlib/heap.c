/*
 * The heap: a row of blocks, and above `top` the memory that is not in any.
 *
 * A block starts with a word of size and flags. A free block also ends with its size, so that the
 * next can find it, and lies on the list for its class of size. No two free blocks are neighbours,
 * and none touches `top`.
 */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "../system/system.h"

extern char __HEAP_START[], __HEAP_END[];

struct __attribute__((may_alias)) block {
  size_t header;
  struct block *next_free, *previous_free; /* Where the user's bytes go otherwise. */
};

enum { USED = 1, FOLLOWS_FREE = 2, FLAGS = USED | FOLLOWS_FREE };

#define ALIGNMENT 8
#define HEADER_SIZE sizeof(size_t)
#define MIN_BLOCK_SIZE (sizeof(struct block) + sizeof(size_t))
#define MAX_REQUEST (SIZE_MAX / 4)

/* Below 2^SMALL_BITS each size has a class of its own, and from there each power of two. */
#define SMALL_BITS 7
#define SMALL_CLASSES ((1 << SMALL_BITS) / ALIGNMENT)
#define CLASS_COUNT 32

static struct block *top;
static struct block *free_lists[CLASS_COUNT];
static uint32_t occupied_classes; /* A bit for each list that is not empty. */

static uintptr_t round_up(uintptr_t value, size_t alignment) {
  return (value + alignment - 1) & -alignment;
}

static struct block *block_at(void *base, intptr_t offset) {
  return (struct block *)((char *)base + offset);
}

static size_t size_of(const struct block *block) {
  return block->header & ~FLAGS;
}

static struct block *after(struct block *block) {
  return block_at(block, size_of(block));
}

static size_t *word_before(struct block *block) {
  return &block_at(block, -(intptr_t)sizeof(size_t))->header;
}

static int class_of(size_t size) {
  if (size < 1 << SMALL_BITS) return size / ALIGNMENT;
  int class = SMALL_CLASSES + (31 - __builtin_clz(size)) - SMALL_BITS;
  return class < CLASS_COUNT ? class : CLASS_COUNT - 1;
}

static void add_to_list(struct block *block) {
  int class = class_of(size_of(block));
  block->previous_free = NULL;
  block->next_free = free_lists[class];
  if (block->next_free) block->next_free->previous_free = block;
  free_lists[class] = block;
  occupied_classes |= 1u << class;
}

static void remove_from_list(struct block *block) {
  int class = class_of(size_of(block));
  struct block *next = block->next_free, *previous = block->previous_free;
  if (next) next->previous_free = previous;
  if (previous) previous->next_free = next;
  else free_lists[class] = next;
  if (!next && !previous) occupied_classes &= ~(1u << class);
}

/* Takes a free block off its list, and gives its size. */
static size_t claim(struct block *block) {
  remove_from_list(block);
  after(block)->header &= ~FOLLOWS_FREE;
  return size_of(block);
}

/* Frees a block, and joins it with free neighbours. */
static __attribute__((noinline)) void release(struct block *block) {
  struct block *end = after(block);
  block->header &= ~USED;
  if (block->header & FOLLOWS_FREE) {
    block = block_at(block, -(intptr_t)*word_before(block));
    remove_from_list(block);
  }
  if (end == top) {
    top = block;
    return;
  }
  if (!(end->header & USED)) end = block_at(end, claim(end));
  block->header = *word_before(end) = (char *)end - (char *)block;
  end->header |= FOLLOWS_FREE;
  add_to_list(block);
}

/* Cuts a used block into two that are used, and gives the second. */
static struct block *split(struct block *block, size_t size) {
  struct block *rest = block_at(block, size);
  rest->header = (size_of(block) - size) | USED;
  block->header = size | (block->header & FLAGS);
  return rest;
}

/* Gives back what a used block has beyond `size`, and gives the user's pointer. */
static void *trim(struct block *block, size_t size) {
  if (size_of(block) - size >= MIN_BLOCK_SIZE) release(split(block, size));
  return block_at(block, HEADER_SIZE);
}

static struct block *find_free(size_t size) {
  int class = class_of(size);
  for (struct block *block = free_lists[class]; block; block = block->next_free) {
    if (size_of(block) >= size) return block;
  }
  uint32_t larger = occupied_classes & ~1u << class;
  return larger ? free_lists[__builtin_ctz(larger)] : NULL;
}

/* Says whether there was room. */
static int raise_top(size_t size) {
  uintptr_t start = (uintptr_t)top, limit = (uintptr_t)__HEAP_END;
  if (start > limit || size > limit - start) return 0;
  top = block_at(top, size);
  return 1;
}

static size_t block_size_for(size_t request) {
  size_t size = round_up(request + HEADER_SIZE, ALIGNMENT);
  return size > MIN_BLOCK_SIZE ? size : MIN_BLOCK_SIZE;
}

static void *out_of_memory(void) {
  errno = ENOMEM;
  return NULL;
}

static struct block *block_of(void *pointer) {
  struct block *block = block_at(pointer, -(intptr_t)HEADER_SIZE);
  uintptr_t address = (uintptr_t)pointer;
  int in_heap = address % ALIGNMENT == 0 && address > (uintptr_t)__HEAP_START && block < top;
  if (!in_heap || !(block->header & USED)) __bad_free();
  return block;
}

/* Not inlined, so that the rest of this file uses a program's own malloc and free. */
__attribute__((noinline)) void *malloc(size_t request) {
  LOCK_LIBRARY();
  if (request > MAX_REQUEST) return out_of_memory();
  if (!top) top = block_at((void *)round_up((uintptr_t)__HEAP_START, ALIGNMENT), HEADER_SIZE);
  size_t size = block_size_for(request);
  struct block *block = find_free(size);
  if (block) {
    block->header = claim(block) | USED;
  } else {
    block = top;
    if (!raise_top(size)) return out_of_memory();
    block->header = size | USED;
  }
  return trim(block, size);
}

__attribute__((noinline)) void free(void *pointer) {
  LOCK_LIBRARY();
  if (pointer) release(block_of(pointer));
}

void *calloc(size_t count, size_t size) {
  uint64_t total = (uint64_t)count * size;
  void *pointer = total <= MAX_REQUEST ? malloc(total) : out_of_memory();
  return pointer ? memset(pointer, 0, total) : NULL;
}

/* Says whether the block has come to `size` where it lies. */
static int grow_in_place(struct block *block, size_t size) {
  struct block *next = after(block);
  size_t missing = size - size_of(block);
  if (next == top) {
    if (!raise_top(missing)) return 0;
    block->header += missing;
  } else {
    if (next->header & USED || size_of(next) < missing) return 0;
    block->header += claim(next);
  }
  return 1;
}

void *realloc(void *pointer, size_t request) {
  LOCK_LIBRARY();
  if (!pointer) return malloc(request);
  if (request > MAX_REQUEST) return out_of_memory();
  void *moved = NULL;
  if (request > 0) {
    struct block *block = block_of(pointer);
    size_t size = block_size_for(request);
    if (size <= size_of(block) || grow_in_place(block, size)) return trim(block, size);
    moved = malloc(request);
    if (!moved) return NULL;
    memcpy(moved, pointer, size_of(block) - HEADER_SIZE);
  }
  free(pointer);
  return moved;
}

static int is_power_of_two(size_t value) {
  return value && !(value & (value - 1));
}

void *aligned_alloc(size_t alignment, size_t request) {
  LOCK_LIBRARY();
  if (!is_power_of_two(alignment)) {
    errno = EINVAL;
    return NULL;
  }
  if (alignment <= ALIGNMENT) return malloc(request);
  if (request > MAX_REQUEST) return out_of_memory();
  /* Leaves room in front for a block that can be given back. */
  size_t size = block_size_for(request);
  void *pointer = malloc(MIN_BLOCK_SIZE + alignment + size);
  if (!pointer) return NULL;
  size_t lead = round_up((uintptr_t)pointer + MIN_BLOCK_SIZE, alignment) - (uintptr_t)pointer;
  struct block *front = block_of(pointer), *block = split(front, lead);
  release(front);
  return trim(block, size);
}

int posix_memalign(void **result, size_t alignment, size_t request) {
  if (!is_power_of_two(alignment) || alignment < sizeof(void *)) return EINVAL;
  void *pointer = aligned_alloc(alignment, request);
  if (pointer) *result = pointer;
  return pointer ? 0 : ENOMEM;
}
