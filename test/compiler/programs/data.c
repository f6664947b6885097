/* Initialisers, linkage, names that the assembler also has, and what C11 added. */
#include <stdatomic.h>
#include <stddef.h>
#include <stdio.h>

struct node {
  const struct node *next;
  const char *name;
  union { int number; float real; };
  short tail[];
};

static const struct node last = {.name = "quote \" hash ## \\ \n;;\377" + 6, .number = -5};
const struct node first = {&last, "first", {7}, {1, 2, 3}};
int sparse[300] = {[2] = 1, [299] = 9}, *inside = &sparse[299], tentative, tentative;
int *literal = (int[]){4, 5, 6};
const wchar_t wide[] = L"wide";
int c0 = 1, xnop = 2, add = 3, CR_CID = 4, größe = 5, $dollar = 6;
int index = 20, round = 30;
_Thread_local int local = 8;
atomic_int counter = 40;

extern int absent(void) __attribute__((weak));
int named(void) { return 11; }
int other_name(void) __attribute__((alias("named")));

static int next(void) {
  static int count = 3;
  return count++;
}

#define KIND(x) _Generic((x), int: "int", double: "double", default: "other")
_Static_assert(sizeof(long) == 4 && sizeof(void *) == 4, "ILP32");

int main(void) {
  printf("%s %d %.8s %d\n", first.name, first.tail[2], first.next->name, first.next->number);
  printf("%d %d %d %c\n", *inside + inside[-297], tentative, literal[2], (char)wide[3]);
  printf("%d %d\n", c0 + xnop + add + CR_CID + größe + $dollar, local++ + index + round);
  int expected = 42, before = atomic_fetch_add(&counter, 2);
  int swapped = atomic_compare_exchange_strong(&counter, &expected, 50);
  printf("%d %d %d\n", before, swapped, counter);
  next();
  printf("%d %d %d %s %s\n", absent ? absent() : -1, other_name(), next(), KIND(1), KIND(1.0));
  return 0;
}
