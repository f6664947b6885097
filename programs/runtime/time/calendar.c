/* Between seconds since the epoch and dates. Local time is UTC. */
#include "calendar.h"

#include <errno.h>
#include <limits.h>
#include <time.h>

#define EPOCH_YEAR 1970
#define EPOCH_WEEKDAY 4
#define SECONDS_PER_DAY 86400

/* Beyond this the count of days would overflow. A time_t gives out far sooner. */
#define MAX_YEAR 1000000

static int floor_divide(int dividend, int divisor) {
  return dividend / divisor - (dividend % divisor < 0);
}

static int floor_modulo(int dividend, int divisor) {
  return dividend % divisor + (dividend % divisor < 0 ? divisor : 0);
}

static int leap_days_before(int year) {
  return floor_divide(year - 1, 4) - floor_divide(year - 1, 100) + floor_divide(year - 1, 400);
}

/* Counted from the epoch. */
static int days_before_year(int year) {
  return 365 * (year - EPOCH_YEAR) + leap_days_before(year) - leap_days_before(EPOCH_YEAR);
}

static int days_before_month(int year, int month) {
  static const short days[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
  return days[month] + (month > 1 ? days_in_year(year) - 365 : 0);
}

static struct tm *to_date(time_t time, struct tm *date) {
  int days = floor_divide(time, SECONDS_PER_DAY), seconds = floor_modulo(time, SECONDS_PER_DAY);
  /* Both guesses are never too early. */
  int year = EPOCH_YEAR + days / 365;
  while (days_before_year(year) > days) year--;
  int day = days - days_before_year(year), month = day / 29 < 11 ? day / 29 : 11;
  while (days_before_month(year, month) > day) month--;

  *date = (struct tm){
      .tm_sec = seconds % 60,
      .tm_min = seconds / 60 % 60,
      .tm_hour = seconds / 3600,
      .tm_mday = day - days_before_month(year, month) + 1,
      .tm_mon = month,
      .tm_year = year - BASE_YEAR,
      .tm_wday = floor_modulo(days + EPOCH_WEEKDAY, 7),
      .tm_yday = day,
  };
  return date;
}

struct tm *gmtime_r(const time_t *time, struct tm *date) {
  return to_date(*time, date);
}

struct tm *localtime_r(const time_t *time, struct tm *date) {
  return to_date(*time, date);
}

struct tm *gmtime(const time_t *time) {
  static struct tm date;
  return to_date(*time, &date);
}

struct tm *localtime(const time_t *time) {
  return gmtime(time);
}

static time_t overflow(void) {
  errno = EOVERFLOW;
  return -1;
}

time_t mktime(struct tm *date) {
  long long year = (long long)date->tm_year + BASE_YEAR + floor_divide(date->tm_mon, 12);
  if (year < -MAX_YEAR || year > MAX_YEAR) return overflow();
  long long days = days_before_year(year) + days_before_month(year, floor_modulo(date->tm_mon, 12));
  days += date->tm_mday - 1LL;
  long long seconds = ((days * 24 + date->tm_hour) * 60 + date->tm_min) * 60 + date->tm_sec;
  if (seconds < LONG_MIN || seconds > LONG_MAX) return overflow();
  to_date(seconds, date);
  return seconds;
}

double difftime(time_t end, time_t start) {
  return (long long)end - start;
}
