/*
 * The functions that narrow and wide strings have in common. The file that includes this defines
 * `char_t`, `ordered_t` (the type that characters compare as), `sought_t` (the type that one is
 * passed as) and NAME(stem).
 */

static inline int compare_characters(ordered_t a, ordered_t b) {
  return sizeof(char_t) == 1 ? a - b : (a > b) - (a < b);
}

char_t *NAME(cpy)(char_t *destination, const char_t *text) {
  for (char_t *to = destination; (*to++ = *text++);) continue;
  return destination;
}

char_t *NAME(ncpy)(char_t *destination, const char_t *text, size_t count) {
  for (char_t *to = destination; count; count--) {
    if ((*to++ = *text)) text++;
  }
  return destination;
}

char_t *NAME(cat)(char_t *destination, const char_t *text) {
  NAME(cpy)(destination + NAME(len)(destination), text);
  return destination;
}

char_t *NAME(ncat)(char_t *destination, const char_t *text, size_t count) {
  char_t *to = destination + NAME(len)(destination);
  while (count-- && *text) *to++ = *text++;
  *to = 0;
  return destination;
}

int NAME(cmp)(const char_t *a, const char_t *b) {
  while (*a == *b && *a) a++, b++;
  return compare_characters(*a, *b);
}

int NAME(ncmp)(const char_t *a, const char_t *b, size_t count) {
  if (count == 0) return 0;
  while (--count && *a == *b && *a) a++, b++;
  return compare_characters(*a, *b);
}

char_t *NAME(chr)(const char_t *text, sought_t sought) {
  for (; *text != (char_t)sought; text++) {
    if (!*text) return NULL;
  }
  return (char_t *)text;
}

char_t *NAME(rchr)(const char_t *text, sought_t sought) {
  const char_t *last = NULL;
  do {
    if (*text == (char_t)sought) last = text;
  } while (*text++);
  return (char_t *)last;
}

char_t *NAME(str)(const char_t *text, const char_t *sought) {
  for (;; text++) {
    size_t matched = 0;
    while (sought[matched] && text[matched] == sought[matched]) matched++;
    if (!sought[matched]) return (char_t *)text;
    if (!text[matched]) return NULL;
  }
}
