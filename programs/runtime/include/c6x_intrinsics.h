/* GCC's name for TI's intrinsics. */
#include <c6x.h>
