/* Classes of characters in the C locale. */
#ifndef __CTYPE_H
#define __CTYPE_H

#include <sys/common.h>

int isalnum(int);
int isalpha(int);
int iscntrl(int);
int isdigit(int);
int isgraph(int);
int islower(int);
int isprint(int);
int ispunct(int);
int isspace(int);
int isupper(int);
int isxdigit(int);
int tolower(int);
int toupper(int);

#ifdef __WITH_C99
int isblank(int);
#endif

#ifdef __WITH_EXTENSIONS
int isascii(int);
int toascii(int);
#endif

#endif
