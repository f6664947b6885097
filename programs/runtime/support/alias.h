#ifndef ALIAS_H
#define ALIAS_H

/* A second name for a function of this file, which costs no call. Macros in both are expanded. */
#define ALIAS(name, target) EXPANDED_ALIAS(name, target)
#define EXPANDED_ALIAS(name, target) __typeof__(target) name __attribute__((alias(#target)))

#endif
