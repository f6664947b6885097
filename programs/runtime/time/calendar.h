/* Facts of the Gregorian calendar. */
#ifndef CALENDAR_H
#define CALENDAR_H

/* tm_year counts from here. */
#define BASE_YEAR 1900

static inline int days_in_year(int year) {
  return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

#endif
