/* Commits the fault that its argument names. The test knows the numbers of these lines. */
#include <string.h>

struct record {
  int values[1000];
  int count;
} *volatile no_record;
int *volatile no_number;
int *volatile far_away = (int *)0x50000000;
char *volatile no_text;
int (*volatile no_function)(void);

static inline int fetch(const int *place) { return *place; }

static int descend(volatile int *above) {
  volatile int here = *above;
  return descend(&here) + here;
}

int main(int argc, char **argv) {
  if (argv[1][0] == 'f') return no_record->count + 1;
  if (argv[1][0] == 'i') return fetch(no_number) * 4;
  if (argv[1][0] == 'u') return *far_away ^ 3;
  if (argv[1][0] == 'c') return no_function() - 2;
  if (argv[1][0] == 'r') return descend(&argc);
  return strlen(argv[1][0] == 'l' ? no_text : argv[1]);
}
