/* A program's own definitions win, also over those that share a file with ones it uses. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Alignas(8) char arena[16384];
static size_t used;
static int measured;

void *malloc(size_t size) {
  void *block = arena + used;
  used += (size + 7) & ~7u;
  return block;
}

void free(void *block) {
  (void)block;
}

size_t strlen(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  measured++;
  return length;
}

int putchar(int character) {
  return printf("<%c>", character);
}

/* ISO C leaves these names to the program, so stdio must not depend on them. */
int write = 3;

int open(void) {
  return 4;
}

int main(void) {
  char *text = "text", *copy = strdup(text);
  printf("%s is in the arena: %d\n", copy, copy >= arena && copy < arena + sizeof arena);
  measured = 0;
  size_t length = strlen(copy);
  printf("%zu, measured %d\n", length, measured);
  putchar('x');
  printf(" %d %d %d\n", write, open(), fopen("missing", "r") == NULL);
}
