/* What the public headers share. Programs do not include this. */
#ifndef __SYS_COMMON_H
#define __SYS_COMMON_H

#define __need_size_t
#define __need_wchar_t
#define __need_NULL
#include <stddef.h>

#define __NORETURN __attribute__((__noreturn__))
#define __FORMAT(kind, format, first) __attribute__((__format__(__##kind##__, format, first)))

/* Names that a program asks for, and otherwise may well use for itself. */
#if defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _POSIX_C_SOURCE || \
    defined _XOPEN_SOURCE
#define __WITH_POSIX 1
#endif

/* Names outside ISO C that programs take for granted. */
#if !defined __STRICT_ANSI__ || defined __WITH_POSIX
#define __WITH_EXTENSIONS 1
#endif

/* Names that are free in C89, where programs often have a `round` or `log2` of their own. */
#if (defined __STDC_VERSION__ && __STDC_VERSION__ >= 199901L) || defined __WITH_POSIX
#define __WITH_C99 1
#endif

#endif
