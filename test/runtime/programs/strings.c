/* string.h, ctype.h and wide strings. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#define SIZE 48

static int sign(int value) {
  return (value > 0) - (value < 0);
}

static unsigned checksum(const unsigned *words) {
  const unsigned char *bytes = (const unsigned char *)words;
  unsigned sum = 0;
  for (int i = 0; i < SIZE; i++) sum = sum * 31 + bytes[i];
  return sum;
}

/* The routines that go by words, at every alignment and around each step of their loops. */
static void blocks(void) {
  static const int lengths[] = {0, 1, 3, 4, 7, 16, 21, 37};
  unsigned source[SIZE / 4], target[SIZE / 4] = {0};
  for (int i = 0; i < SIZE; i++) ((char *)source)[i] = 1 + i * 5;
  for (int offsets = 0; offsets < 16; offsets++) {
    char *to = (char *)target + offsets % 4, *from = (char *)source + offsets / 4;
    unsigned sum = 0;
    for (int i = 0; i < 8; i++) {
      int length = lengths[i];
      memset(to, 0x80 + i, length + 3);
      memcpy(to, from, length);
      sum = sum * 3 + !memcmp(to, from, length) + sign(memcmp(to, from, length + 1));
      to[length] = '\0';
      sum = sum * 3 + strlen(to);
      memmove((char *)target + 4 + offsets / 4, to, length);
      memmove(to, (char *)target + 4, length);
      sum += checksum(target);
    }
    printf("%08x%c", sum, offsets % 4 == 3 ? '\n' : ' ');
  }
}

static void strings(void) {
  char text[32], *low = "abc", *high = "ab\xe9";
  puts(strncat(strcat(strcpy(text, "one"), ", two"), ",,three and more", 7));
  printf("%s|%s|%s|%s|%s\n", strchr(text, 'e'), strrchr(text, 't'), strstr(text, "th"),
         strpbrk(text, "wt"), (char *)memchr(text, ',', 9));
  printf("%d %d %zu %zu %zu\n", !strchr(text, 'z'), !strstr(text, "threes"), strspn(text, "eno"),
         strcspn(text, " "), strnlen(text, 4));
  printf("%d %d %d %d %d\n", sign(strcmp(low, high)), sign(strcmp(high, low)),
         strncmp(low, high, 2), strcasecmp(low, "ABC"), sign(strcoll(low, "ab")));

  char *copy = strdup(text);
  for (char *token = strtok(text, ", "); token; token = strtok(NULL, ", ")) printf("[%s]", token);
  for (char *field; (field = strsep(&copy, ","));) printf("<%s>", field);
  strncpy(text, low, 6);
  printf(" %s %d %c\n", text, text[5], text[6]);
  puts(strerror(ENOENT));
}

static void classes(void) {
  static int (*const tests[])(int) = {
      isalnum, isalpha, isblank, iscntrl, isdigit, isgraph,
      islower, isprint, ispunct, isspace, isupper, isxdigit,
  };
  for (int i = 0; i < 12; i++) {
    for (int c = EOF, inside = 0; c <= UCHAR_MAX; c++) {
      if (!tests[i](c) == inside) printf((inside = !inside) ? " [%d" : ",%d)", c);
    }
    putchar('\n');
  }
  for (char *next = "@AZ[`az{"; *next; next++) printf("%c%c ", tolower(*next), toupper(*next));
  putchar('\n');
}

static void wide(void) {
  wchar_t text[16];
  char bytes[16], one[MB_LEN_MAX];
  setlocale(LC_ALL, "C.UTF-8");
  size_t count = mbstowcs(text, "aρ€😀", 16);
  printf("%zu %zu %x %x %ls\n", count, wcslen(text), text[1], text[3], wcschr(text, 0x20ac));
  count = wcstombs(bytes, wcscat(text, L"!"), 16);
  printf("%zu %s %d %d\n", count, bytes, wctomb(one, 0x1f600), mblen("\xc0\x80", 2));
}

int main(void) {
  blocks();
  strings();
  classes();
  wide();
}
