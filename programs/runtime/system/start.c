/* The way into `main` and out of it. */
#include <alloca.h>
#include <stdlib.h>

#include "device.h"
#include "system.h"

/* A program gives it the parameters that it likes. */
#pragma clang diagnostic ignored "-Wdeprecated-non-prototype"
int main();

hook __run_exit_handlers;
hook __flush_streams;

static inline void run_constructors(void) {
  for (const hook *next = __init_array_start; next < __init_array_end; next++) (*next)();
}

void exit(int status) {
  __before_exit(status);
  if (__run_exit_handlers) __run_exit_handlers();
  for (const hook *next = __fini_array_end; next > __fini_array_start;) (*--next)();
  if (__flush_streams) __flush_streams();
  end_context(status);
}

static inline _Noreturn void leave_main(int status) {
  __before_exit(status);
  __stop(status);
}

/*
 * Contexts share memory and devices, so constructors, arguments and the work of `exit` belong to
 * context 0. Any other just runs `main`.
 */
void __start(int context) {
  char *none[] = {NULL};
  if (context != 0) {
    __before_main();
    leave_main(main(0, none, none));
  }
  run_constructors();

  __lock_library();
  int size = has_host() ? host_run(HOST_ARGUMENTS) : 0;
  if (size < 0) size = 0;
  char *text = alloca(size);
  host_receive(text, size);
  __unlock_library();

  int argc = 0;
  for (int i = 0; i < size; i++) argc += text[i] == '\0';
  char **argv = alloca((argc + 1) * sizeof *argv);
  for (int i = 0; i < argc; i++) {
    argv[i] = text;
    while (*text++) continue;
  }
  argv[argc] = NULL;
  __before_main();
  exit(main(argc, argv, none));
}

void __start_without_arguments(int context) {
  if (context != 0) {
    __before_main();
    leave_main(main());
  }
  run_constructors();
  __before_main();
  exit(main());
}
