/* The types of the POSIX calls. */
#ifndef __SYS_TYPES_H
#define __SYS_TYPES_H

#include <sys/common.h>

typedef int ssize_t;
typedef long off_t;
typedef unsigned mode_t;
typedef long time_t;
typedef long clock_t;
typedef long suseconds_t;

#endif
