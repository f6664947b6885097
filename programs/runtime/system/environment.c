/* The surroundings of a program: no variables, no shell and one locale. */
#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

char *getenv(const char *name) {
  (void)name;
  return NULL;
}

int system(const char *command) {
  if (!command) return 0;
  errno = ENOSYS;
  return -1;
}

char *setlocale(int category, const char *name) {
  if (category < 0 || category > LC_ALL) return NULL;
  int known = !name || !*name || !strcmp(name, "C") || !strcmp(name, "POSIX") ||
              !strcmp(name, "C.UTF-8");
  return known ? "C" : NULL;
}

struct lconv *localeconv(void) {
  /* An empty string or CHAR_MAX says that the locale has no such convention. */
  static struct lconv conventions = {
      ".", "", "", "", "", "", "", "", "", "",
      CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX,
      CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX, CHAR_MAX,
  };
  return &conventions;
}
