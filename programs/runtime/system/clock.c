/* Simulated time, which is the host device's cycles over its hertz, and starts at the epoch. */
#include <errno.h>
#include <stdint.h>
#include <sys/time.h>
#include <time.h>

#include "device.h"
#include "sharing.h"

#define NANOSECONDS 1000000000
#define NANOSECONDS_PER_MICROSECOND 1000

/* Gives 0, or -1 on a machine without the device. */
static int read_clock(struct timespec *now) {
  LOCK_LIBRARY();
  if (!has_host()) {
    errno = ENOSYS;
    return -1;
  }
  uint64_t cycles = __HOST.cycles_low;
  cycles |= (uint64_t)__HOST.cycles_high << 32;
  uint32_t hertz = __HOST.hertz;
  now->tv_sec = cycles / hertz;
  now->tv_nsec = cycles % hertz * NANOSECONDS / hertz;
  return 0;
}

clock_t clock(void) {
  struct timespec now;
  if (read_clock(&now) < 0) return -1;
  return (unsigned long)now.tv_sec * CLOCKS_PER_SEC + now.tv_nsec / (NANOSECONDS / CLOCKS_PER_SEC);
}

time_t time(time_t *result) {
  struct timespec now;
  time_t seconds = read_clock(&now) < 0 ? -1 : now.tv_sec;
  if (result) *result = seconds;
  return seconds;
}

int timespec_get(struct timespec *now, int base) {
  return base == TIME_UTC && read_clock(now) == 0 ? base : 0;
}

/* A program has the machine to itself from the epoch on, so all clocks agree. */
int clock_gettime(clockid_t which, struct timespec *now) {
  (void)which;
  return read_clock(now);
}

int gettimeofday(struct timeval *result, void *zone) {
  struct timespec now;
  if (read_clock(&now) < 0) return -1;
  if (result) *result = (struct timeval){now.tv_sec, now.tv_nsec / NANOSECONDS_PER_MICROSECOND};
  if (zone) *(struct timezone *)zone = (struct timezone){0, 0};
  return 0;
}
