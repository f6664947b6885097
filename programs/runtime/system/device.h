/* Access to the host device. */
#ifndef DEVICE_H
#define DEVICE_H

#include "host.h"

/* The linker places these, at address 0 on a machine without the device. */
extern volatile struct host __HOST __attribute__((weak));
extern volatile char __CONSOLE __attribute__((weak));

static inline int has_host(void) {
  return &__HOST != 0;
}

static inline void host_send(const char *bytes, unsigned count) {
  while (count--) __HOST.data = *bytes++;
}

static inline void host_receive(char *bytes, unsigned count) {
  while (count--) *bytes++ = __HOST.data;
}

static inline int host_run(enum host_command command) {
  __HOST.command = command;
  return __HOST.result;
}

#endif
