/*
 * Soft float by the names of the C6000's EABI, which GCC's code calls. This follows hp/soft-float.h,
 * whose comparisons give 0 or 1 as these do, in a file that also defines EABI_NAME(before, after).
 */
ALIAS(EABI_NAME(add, ), NAME(add, 3));
ALIAS(EABI_NAME(sub, ), NAME(sub, 3));
ALIAS(EABI_NAME(mpy, ), NAME(mul, 3));
ALIAS(EABI_NAME(div, ), NAME(div, 3));
ALIAS(EABI_NAME(neg, ), HP_NAME(neg));

ALIAS(EABI_NAME(cmp, ), NAME(le, 2));
ALIAS(EABI_NAME(unord, ), NAME(unord, 2));
ALIAS(EABI_NAME(neq, ), NAME(eq, 2));
ALIAS(EABI_NAME(eq, ), HP_NAME(eq));
ALIAS(EABI_NAME(lt, ), HP_NAME(lt));
ALIAS(EABI_NAME(le, ), HP_NAME(le));
ALIAS(EABI_NAME(gt, ), HP_NAME(gt));
ALIAS(EABI_NAME(ge, ), HP_NAME(ge));

ALIAS(EABI_NAME(fix, i), NAME(fix, si));
ALIAS(EABI_NAME(fix, u), NAME(fixuns, si));
ALIAS(EABI_NAME(fix, lli), NAME(fix, di));
ALIAS(EABI_NAME(fix, ull), NAME(fixuns, di));
ALIAS(EABI_NAME(flti, ), NAME(floatsi, ));
ALIAS(EABI_NAME(fltu, ), NAME(floatunsi, ));
ALIAS(EABI_NAME(fltlli, ), NAME(floatdi, ));
ALIAS(EABI_NAME(fltull, ), NAME(floatundi, ));
