/* Arguments, the standard streams, and the order of things at exit. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

static __attribute__((constructor)) void construct(void) {
  puts("constructor");
}

static __attribute__((destructor)) void destruct(void) {
  printf("destructor, with no newline");
}

static void first(void) {
  puts("registered first");
}

static void second(void) {
  puts("registered second");
}

int main(int argc, char **argv) {
  atexit(first);
  atexit(second);
  for (int i = 1; i < argc; i++) printf("[%s]", argv[i]);
  printf(" %d\n", argv[argc] == NULL);

  int sum = 0;
  for (int number; scanf("%d", &number) == 1;) sum += number;
  char line[32];
  printf("%d, then %s", sum, fgets(line, sizeof line, stdin));
  for (int next; (next = getchar()) != EOF;) putchar(next);
  printf(" %d\n", feof(stdin));

  errno = EDOM;
  perror("process");
  exit(sum);
}
