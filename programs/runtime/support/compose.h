/* Rounding to the floating-point formats, for code that finds its results with integers. */
#ifndef COMPOSE_H
#define COMPOSE_H

#include <stdint.h>

/*
 * The bits of the float or double nearest to magnitude * 2^exponent, with ties to even.
 * An inexact magnitude has its lowest bit set, at least two places below the last that is kept.
 */
uint32_t __composesf(int negative, uint64_t magnitude, int exponent);
uint64_t __composedf(int negative, uint64_t magnitude, int exponent);

#endif
