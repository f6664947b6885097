/* The compiler's limits, and the one that depends on the library. */
#ifndef __LIMITS_H
#define __LIMITS_H

#define MB_LEN_MAX 4

#include_next <limits.h>

#endif
