/* Classes of characters in the C locale. Comparing is as quick as a table, and needs no data. */
#include <ctype.h>

#include "ascii.h"

int isalnum(int c) { return digit_value(c) != NOT_A_DIGIT; }
int isalpha(int c) { return is_between(to_lower(c), 'a', 'z'); }
int isascii(int c) { return is_between(c, 0, 0x7f); }
int isblank(int c) { return c == ' ' || c == '\t'; }
int iscntrl(int c) { return is_between(c, 0, 0x1f) || c == 0x7f; }
int isdigit(int c) { return is_digit(c); }
int isgraph(int c) { return is_between(c, '!', '~'); }
int islower(int c) { return is_between(c, 'a', 'z'); }
int isprint(int c) { return is_between(c, ' ', '~'); }
int ispunct(int c) { return isgraph(c) && !isalnum(c); }
int isspace(int c) { return is_space(c); }
int isupper(int c) { return is_between(c, 'A', 'Z'); }
int isxdigit(int c) { return digit_value(c) < 16; }

int toascii(int c) { return c & 0x7f; }
int tolower(int c) { return to_lower(c); }
int toupper(int c) { return islower(c) ? c - 'a' + 'A' : c; }
