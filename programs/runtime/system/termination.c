/* Exit handlers, signals, and the abrupt ways to end a program. */
#include <assert.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "system.h"

#define MAX_HANDLERS 64
#define SIGNAL_COUNT 32

struct handlers {
  int count;
  void (*list[MAX_HANDLERS])(void);
};

typedef void (*signal_handler)(int);

static struct handlers exit_handlers, quick_exit_handlers;
static signal_handler signal_handlers[SIGNAL_COUNT];

static int add_handler(struct handlers *handlers, void (*handler)(void)) {
  LOCK_LIBRARY();
  if (handlers->count == MAX_HANDLERS) return -1;
  handlers->list[handlers->count++] = handler;
  return 0;
}

static void run_handlers(struct handlers *handlers) {
  while (handlers->count > 0) handlers->list[--handlers->count]();
}

static void run_exit_handlers(void) {
  run_handlers(&exit_handlers);
}

int atexit(void (*handler)(void)) {
  __run_exit_handlers = run_exit_handlers;
  return add_handler(&exit_handlers, handler);
}

int at_quick_exit(void (*handler)(void)) {
  return add_handler(&quick_exit_handlers, handler);
}

void quick_exit(int status) {
  run_handlers(&quick_exit_handlers);
  end_context(status);
}

void _Exit(int status) {
  end_context(status);
}

void _exit(int status) {
  end_context(status);
}

static int check_signal(int number) {
  if (number > 0 && number < SIGNAL_COUNT) return 1;
  errno = EINVAL;
  return 0;
}

signal_handler signal(int number, signal_handler handler) {
  if (!check_signal(number)) return SIG_ERR;
  signal_handler previous = signal_handlers[number];
  signal_handlers[number] = handler;
  return previous;
}

static void deliver(int number) {
  signal_handler handler = signal_handlers[number];
  if (handler == SIG_DFL) end_context(SIGNALLED + number);
  if (handler != SIG_IGN) handler(number);
}

int raise(int number) {
  if (!check_signal(number)) return -1;
  deliver(number);
  return 0;
}

void abort(void) {
  deliver(SIGABRT);
  end_context(SIGNALLED + SIGABRT);
}

/* Does without stdio, so that an assertion adds little to a program. */
void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) {
  char digits[sizeof "4294967295"];
  char *number = digits + sizeof digits;
  *--number = '\0';
  do *--number = '0' + line % 10;
  while (line /= 10);

  const char *parts[] = {
      file, ":", number, function ? ": " : "", function ? function : "",
      ": Assertion `", condition, "' failed.\n", NULL,
  };
  LOCK_LIBRARY();
  if (__flush_streams) __flush_streams();
#pragma clang loop unroll(disable)
  for (const char **part = parts; *part; part++) __write(STDERR_FILENO, *part, strlen(*part));
  abort();
}
