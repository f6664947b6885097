/* Memory that lasts until the calling function returns. */
#ifndef __ALLOCA_H
#define __ALLOCA_H

#include <sys/common.h>

#define alloca(size) __builtin_alloca(size)

#endif
