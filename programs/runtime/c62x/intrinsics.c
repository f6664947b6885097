/* The intrinsics as functions, for a program that declares them itself but defines none. */
#define __C6X_FUNCTION
#include <c6x.h>
