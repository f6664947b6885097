/*
 * Soft float as HP's compiler calls it. This follows support/soft-float.h, in a file that also
 * defines HP_NAME(operation).
 */
#include "../support/alias.h"

ALIAS(HP_NAME(add), NAME(add, 3));
ALIAS(HP_NAME(sub), NAME(sub, 3));
ALIAS(HP_NAME(mul), NAME(mul, 3));
ALIAS(HP_NAME(div), NAME(div, 3));
ALIAS(HP_NAME(ne), NAME(eq, 2));
ALIAS(HP_NAME(ilfloat), NAME(floatsi, ));
ALIAS(HP_NAME(ufloat), NAME(floatunsi, ));
ALIAS(HP_NAME(fix), NAME(fix, si));
ALIAS(HP_NAME(ufix), NAME(fixuns, si));

bits_t HP_NAME(neg)(bits_t a) { return a ^ SIGN; }
bits_t HP_NAME(recip)(bits_t a) { return NAME(div, 3)((bits_t)BIAS << FRACTION_BITS, a); }

int HP_NAME(eq)(bits_t a, bits_t b) { return !NAME(eq, 2)(a, b); }
int HP_NAME(lt)(bits_t a, bits_t b) { return compare(a, b) < 0; }
int HP_NAME(le)(bits_t a, bits_t b) { return compare(a, b) <= 0; }
int HP_NAME(gt)(bits_t a, bits_t b) { return compare(b, a) < 0; }
int HP_NAME(ge)(bits_t a, bits_t b) { return compare(b, a) <= 0; }
