/* Dates as text, in the C locale. */
#include <time.h>

#include "calendar.h"

#define ABBREVIATED 3
#define IN_FULL 9

static const char weekdays[][IN_FULL + 1] = {
    "Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday",
};

static const char months[][IN_FULL + 1] = {
    "January", "February", "March",     "April",   "May",      "June",
    "July",    "August",   "September", "October", "November", "December",
};

/* `length` goes on counting when the text is full. */
struct output {
  char *text;
  size_t size, length;
};

static void put(struct output *output, char character) {
  if (output->length < output->size) output->text[output->length] = character;
  output->length++;
}

static __attribute__((noinline)) void put_number(struct output *output, int value, int width,
                                                 char padding) {
  char digits[10];
  int count = 0;
  if (value < 0) put(output, '-');
  unsigned rest = value < 0 ? -(unsigned)value : (unsigned)value;
  do digits[count++] = '0' + rest % 10;
  while (rest /= 10);
  for (; width > count; width--) put(output, padding);
  while (count > 0) put(output, digits[--count]);
}

static __attribute__((noinline)) void put_name(struct output *output,
                                               const char names[][IN_FULL + 1], unsigned count,
                                               unsigned index, int limit) {
  for (const char *next = index < count ? names[index] : "?"; *next && limit--;) {
    put(output, *next++);
  }
}

static int days_since_monday(const struct tm *date) {
  return (date->tm_wday + 6) % 7;
}

/* An ISO 8601 week belongs to the year of its Thursday. Gives its number, and sets that year. */
static int iso_week(const struct tm *date, int *year) {
  int thursday = date->tm_yday - days_since_monday(date) + 3;
  *year = date->tm_year + BASE_YEAR;
  if (thursday < 0) thursday += days_in_year(--*year);
  else if (thursday >= days_in_year(*year)) thursday -= days_in_year((*year)++);
  return thursday / 7 + 1;
}

/* What a conversion stands for, if that is another format. */
static const char *expansion(char letter, const struct tm *date) {
  switch (letter) {
    case 'c': return "%a %b %e %T %Y";
    case 'D': case 'x': return "%m/%d/%y";
    case 'F': return "%Y-%m-%d";
    case 'r': return "%I:%M:%S %p";
    case 'R': return "%H:%M";
    case 'T': case 'X': return "%H:%M:%S";
    case 'p': return date->tm_hour < 12 ? "AM" : "PM";
    case 'n': return "\n";
    case 't': return "\t";
    case 'z': return "+0000";
    case 'Z': return "UTC";
    default: return NULL;
  }
}

static void put_field(struct output *output, char letter, const struct tm *date) {
  int year = date->tm_year + BASE_YEAR, iso_year, week = iso_week(date, &iso_year);
  int value, width = 2;
  switch (letter) {
    case 'a': case 'A':
      put_name(output, weekdays, 7, date->tm_wday, letter == 'A' ? IN_FULL : ABBREVIATED);
      return;
    case 'b': case 'h': case 'B':
      put_name(output, months, 12, date->tm_mon, letter == 'B' ? IN_FULL : ABBREVIATED);
      return;
    case 'C': value = year / 100; break;
    case 'd': case 'e': value = date->tm_mday; break;
    case 'g': value = iso_year % 100; break;
    case 'G': value = iso_year, width = 1; break;
    case 'H': value = date->tm_hour; break;
    case 'I': value = (date->tm_hour + 11) % 12 + 1; break;
    case 'j': value = date->tm_yday + 1, width = 3; break;
    case 'm': value = date->tm_mon + 1; break;
    case 'M': value = date->tm_min; break;
    case 'S': value = date->tm_sec; break;
    case 'u': value = days_since_monday(date) + 1, width = 1; break;
    case 'U': value = (date->tm_yday + 7 - date->tm_wday) / 7; break;
    case 'V': value = week; break;
    case 'w': value = date->tm_wday, width = 1; break;
    case 'W': value = (date->tm_yday + 7 - days_since_monday(date)) / 7; break;
    case 'y': value = year % 100; break;
    case 'Y': value = year, width = 1; break;
    default:
      if (letter != '%') put(output, '%');
      put(output, letter);
      return;
  }
  put_number(output, value, width, letter == 'e' ? ' ' : '0');
}

static void put_format(struct output *output, const char *format, const struct tm *date) {
  for (; *format; format++) {
    if (*format != '%' || !format[1]) {
      put(output, *format);
      continue;
    }
    format++;
    /* The C locale has no alternative forms. */
    if ((*format == 'E' || *format == 'O') && format[1]) format++;
    const char *inner = expansion(*format, date);
    if (inner) put_format(output, inner, date);
    else put_field(output, *format, date);
  }
}

size_t strftime(char *text, size_t size, const char *format, const struct tm *date) {
  struct output output = {text, size, 0};
  put_format(&output, format, date);
  put(&output, '\0');
  return output.length <= size ? output.length - 1 : 0;
}

char *asctime(const struct tm *date) {
  static char text[sizeof "Thu Jan  1 00:00:00 1970\n"];
  return strftime(text, sizeof text, "%c\n", date) ? text : NULL;
}

char *ctime(const time_t *time) {
  return asctime(localtime(time));
}
