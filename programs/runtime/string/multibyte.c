/* Conversion between wide characters and UTF-8. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#define ILLEGAL ((size_t)-1)
#define INCOMPLETE ((size_t)-2)

static size_t illegal(void) {
  errno = EILSEQ;
  return ILLEGAL;
}

/* Zero for a surrogate, or for a value beyond Unicode. */
static size_t encoded_length(unsigned value) {
  if (value > 0x10ffff || (value >= 0xd800 && value <= 0xdfff)) return 0;
  return 1 + (value >= 0x80) + (value >= 0x800) + (value >= 0x10000);
}

size_t wcrtomb(char *bytes, wchar_t character, mbstate_t *state) {
  (void)state;
  if (!bytes) return 1;
  unsigned value = character;
  size_t length = encoded_length(value);
  if (length == 0) return illegal();
  for (size_t i = length - 1; i > 0; i--, value >>= 6) bytes[i] = 0x80 | (value & 0x3f);
  /* The first of several bytes starts with a one for each. */
  bytes[0] = length == 1 ? value : 0xff00 >> length | value;
  return length;
}

/* Takes one more byte of a character, and says whether it may stand there. */
static int decode_byte(mbstate_t *state, unsigned char byte) {
  int ones = __builtin_clz(~((unsigned)byte << 24));
  if (state->__missing == 0) {
    if (ones == 1 || ones > 4) return 0;
    state->__length = state->__missing = ones ? ones : 1;
    state->__value = 0;
  } else if (ones != 1) {
    return 0;
  }
  state->__value = state->__value << 6 | (byte & 0x7f >> ones);
  return --state->__missing > 0 || encoded_length(state->__value) == state->__length;
}

size_t mbrtowc(wchar_t *character, const char *bytes, size_t count, mbstate_t *state) {
  static mbstate_t own_state;
  if (!state) state = &own_state;
  if (!bytes) character = NULL, bytes = "", count = 1;
  for (size_t used = 0; used < count;) {
    if (!decode_byte(state, bytes[used++])) {
      state->__missing = 0;
      return illegal();
    }
    if (state->__missing > 0) continue;
    if (character) *character = state->__value;
    return state->__value ? used : 0;
  }
  return INCOMPLETE;
}

size_t mbrlen(const char *bytes, size_t count, mbstate_t *state) {
  static mbstate_t own_state;
  return mbrtowc(NULL, bytes, count, state ? state : &own_state);
}

int mbsinit(const mbstate_t *state) {
  return !state || state->__missing == 0;
}

int mbtowc(wchar_t *character, const char *bytes, size_t count) {
  size_t used = mbrtowc(character, bytes, count, &(mbstate_t){0});
  return used == INCOMPLETE ? illegal() : used;
}

int mblen(const char *bytes, size_t count) {
  return mbtowc(NULL, bytes, count);
}

int wctomb(char *bytes, wchar_t character) {
  return bytes ? wcrtomb(bytes, character, NULL) : 0;
}

wint_t btowc(int byte) {
  return byte >= 0 && byte < 0x80 ? (wint_t)byte : WEOF;
}

int wctob(wint_t character) {
  return (unsigned)character < 0x80 ? (int)character : EOF;
}

size_t mbsrtowcs(wchar_t *wide, const char **text, size_t size, mbstate_t *state) {
  const char *next = *text;
  size_t count = 0;
  for (; !wide || count < size; count++) {
    size_t used = mbrtowc(wide ? wide + count : NULL, next, MB_CUR_MAX, state);
    if (used == ILLEGAL) return ILLEGAL;
    next = used ? next + used : NULL;
    if (wide) *text = next;
    if (!next) break;
  }
  return count;
}

size_t wcsrtombs(char *bytes, const wchar_t **text, size_t size, mbstate_t *state) {
  size_t count = 0;
  for (const wchar_t *next = *text;; next++) {
    char encoded[MB_CUR_MAX];
    size_t length = wcrtomb(encoded, *next, state);
    if (length == ILLEGAL) return ILLEGAL;
    if (bytes) {
      if (length > size - count) return count;
      memcpy(bytes + count, encoded, length);
      *text = *next ? next + 1 : NULL;
    }
    if (!*next) return count;
    count += length;
  }
}

size_t mbstowcs(wchar_t *wide, const char *text, size_t size) {
  return mbsrtowcs(wide, &text, size, &(mbstate_t){0});
}

size_t wcstombs(char *bytes, const wchar_t *text, size_t size) {
  return wcsrtombs(bytes, &text, size, NULL);
}
