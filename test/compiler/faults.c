/* Commits the fault that the first letter of its argument picks. */
#include <stdlib.h>

int *volatile wild = (int *)0x70000000;
volatile int zero;

static int endless(int depth) { volatile int own = depth; return endless(depth + 1) + own; }

int main(int count, char **arguments) {
  char kind = arguments[1][0], *volatile block = malloc(24), *volatile local = &kind;
  if (kind == 'd') return count / zero;
  if (kind == 'f') free(block), free(block);
  if (kind == 'l') free(local);
  if (kind == 't') __builtin_trap();
  if (kind == 's') return endless(0);
  int *pointer = kind == 'n' ? (int *)zero : wild, sum = 0;
  if (count > 1) sum = *pointer + 1;
  return sum;
}
