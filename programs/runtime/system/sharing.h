/*
 * What lets contexts and handlers share the library. In a program that does without <rvex.h>, the
 * compiler drops every call of these five, so they cost it nothing.
 */
#ifndef SHARING_H
#define SHARING_H

/* One lock for the heap, the streams and the host device. Its holder may take it again. */
void __lock_library(void);
void __unlock_library(void);

/* On every context. It does not return to one that was started for a job. */
void __before_main(void);
/* It returns only to context 0, whose work the rest of `exit` is. */
void __before_exit(int status);
/* Tells the other contexts of the end of this one. */
void __before_stop(int status);

static inline __attribute__((always_inline)) void unlock_library(int *held) {
  (void)held;
  __unlock_library();
}

/* Holds the lock to the end of the enclosing block. */
#define LOCK_LIBRARY() \
  __attribute__((cleanup(unlock_library), unused)) int held = (__lock_library(), 1)

#endif
