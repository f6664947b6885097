/* The calendar in UTC, and clocks that move forward. */
#include <limits.h>
#include <stdio.h>
#include <time.h>

static void show(time_t moment) {
  char text[160];
  struct tm date = *gmtime(&moment);
  strftime(text, sizeof text, "%a %A %b %B %C %d %D %e %F %g %G %H %I %j %m %M %p", &date);
  puts(text);
  strftime(text, sizeof text, "%r %R %S %T %u %U %V %w %W %x %X %y %Y %z %% %c", &date);
  printf("%s\n%s%d\n", text, ctime(&moment), mktime(&date) == moment);
}

int main(void) {
  static const time_t moments[] = {0, -1, 951782400, 1104580800, 1230508800, INT_MAX, INT_MIN};
  for (int i = 0; i < 7; i++) show(moments[i]);

  struct tm loose = {.tm_year = 115, .tm_mon = 14, .tm_mday = 0, .tm_hour = -1, .tm_sec = 3725};
  time_t moment = mktime(&loose);
  printf("%ld %d %s", (long)moment, loose.tm_yday, asctime(&loose));
  char small[4];
  printf("%zu %g\n", strftime(small, sizeof small, "%Y", &loose), difftime(moment, 1456790400));

  clock_t start = clock();
  time_t before = time(NULL);
  while (clock() == start) continue;
  printf("%d %d\n", clock() > start, before >= 0 && time(NULL) >= before);
}
