/* What the rest of the library needs of the system, under names that no program replaces. */
#ifndef SYSTEM_H
#define SYSTEM_H

#include <stddef.h>

#include "host.h"
#include "sharing.h"

/* A shell reports a process that a signal ended as this plus the signal's number. */
#define SIGNALLED 128

/* From the compiler: stops this context. */
_Noreturn void __stop(int status);
/* From the compiler: likewise, but returns if the context is restarted. */
void __pause(void);
/* From the compiler: for CR_TH. It calls `__handle_trap`, and keeps every register. */
void __trap_entry(void);
/* From the compiler: these trap. */
_Noreturn void __divide_by_zero(void);
_Noreturn void __bad_free(void);

static inline _Noreturn void end_context(int status) {
  __before_stop(status);
  __stop(status);
}

typedef void (*hook)(void);

/* From the linker: the constructors and the destructors. */
extern const hook __init_array_start[], __init_array_end[];
extern const hook __fini_array_start[], __fini_array_end[];

/* `exit` calls these if they are set, so that it refers to nothing that a program does not use. */
extern hook __run_exit_handlers, __flush_streams;

/* As in POSIX, but `flags` is a set of `enum host_flag`. Failure gives -1 and sets errno. */
int __open(const char *path, int flags);
int __close(int descriptor);
int __read(int descriptor, void *bytes, size_t count);
int __write(int descriptor, const void *bytes, size_t count);
long __seek(int descriptor, long offset, int whence);

#endif
