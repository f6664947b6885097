/* Soft float in double precision. */
#include <stdint.h>

typedef uint64_t bits_t;
#define FRACTION_BITS 52
#define NAME(before, after) __##before##df##after
#define HP_NAME(operation) _d_##operation

#include "soft-float.h"

#include "../hp/soft-float.h"

#define EABI_NAME(before, after) __c6xabi_##before##d##after
#include "../c62x/soft-float.h"
