/* Strings and blocks of memory. */
#ifndef __STRING_H
#define __STRING_H

#include <sys/common.h>

void *memcpy(void *, const void *, size_t);
void *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);
int memcmp(const void *, const void *, size_t);
void *memchr(const void *, int, size_t);

size_t strlen(const char *);
char *strcpy(char *, const char *);
char *strncpy(char *, const char *, size_t);
char *strcat(char *, const char *);
char *strncat(char *, const char *, size_t);
int strcmp(const char *, const char *);
int strncmp(const char *, const char *, size_t);
int strcoll(const char *, const char *);
size_t strxfrm(char *, const char *, size_t);
char *strchr(const char *, int);
char *strrchr(const char *, int);
size_t strspn(const char *, const char *);
size_t strcspn(const char *, const char *);
char *strpbrk(const char *, const char *);
char *strstr(const char *, const char *);
char *strtok(char *, const char *);
char *strerror(int);

#ifdef __WITH_EXTENSIONS
void *memccpy(void *, const void *, int, size_t);
size_t strnlen(const char *, size_t);
char *stpcpy(char *, const char *);
char *strndup(const char *, size_t);
char *strtok_r(char *, const char *, char **);
char *strsep(char **, const char *);
int strcasecmp(const char *, const char *);
int strncasecmp(const char *, const char *, size_t);
#endif

#if defined __WITH_POSIX || (defined __STDC_VERSION__ && __STDC_VERSION__ >= 202311L)
char *strdup(const char *);
#elif defined __WITH_EXTENSIONS
char *strdup(); /* Agrees with a program's own, whether or not that says const. */
#endif

#ifdef __WITH_POSIX
#include <strings.h>
void *mempcpy(void *, const void *, size_t);
void *memrchr(const void *, int, size_t);
char *stpncpy(char *, const char *, size_t);
#endif

#endif
