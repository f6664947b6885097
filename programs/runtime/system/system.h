/* What the rest of the library needs of the system, under names that no program replaces. */
#ifndef SYSTEM_H
#define SYSTEM_H

#include <stddef.h>

#include "host.h"

/* A shell reports a process that a signal ended as this plus the signal's number. */
#define SIGNALLED 128

/* From the compiler: stops this context. */
_Noreturn void __stop(int status);
/* From the compiler: these trap. */
_Noreturn void __divide_by_zero(void);
_Noreturn void __bad_free(void);

/* `exit` calls these if they are set, so that it refers to nothing that a program does not use. */
extern void (*__run_exit_handlers)(void);
extern void (*__flush_streams)(void);

/* As in POSIX, but `flags` is a set of `enum host_flag`. Failure gives -1 and sets errno. */
int __open(const char *path, int flags);
int __close(int descriptor);
int __read(int descriptor, void *bytes, size_t count);
int __write(int descriptor, const void *bytes, size_t count);
long __seek(int descriptor, long offset, int whence);

#endif
