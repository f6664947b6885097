/* Error numbers, which are Linux's. */
#ifndef __ERRNO_H
#define __ERRNO_H

#ifdef __TMS320C6X__
extern int errno;
#define errno errno
#else
/* One for each context. That of context 0 is also what `extern int errno;` finds. */
extern int __errnos[] __asm__("errno");
extern const volatile unsigned char __context_number __asm__("%CR_CID_ADDR");

static __inline__ __attribute__((__always_inline__, __unused__)) int *__errno_location(void) {
  return &__errnos[__context_number];
}

#define errno (*__errno_location())
#endif

#define EPERM 1
#define ENOENT 2
#define EINTR 4
#define EIO 5
#define ENXIO 6
#define E2BIG 7
#define EBADF 9
#define EAGAIN 11
#define ENOMEM 12
#define EACCES 13
#define EFAULT 14
#define EBUSY 16
#define EEXIST 17
#define EXDEV 18
#define ENODEV 19
#define ENOTDIR 20
#define EISDIR 21
#define EINVAL 22
#define ENFILE 23
#define EMFILE 24
#define ENOTTY 25
#define EFBIG 27
#define ENOSPC 28
#define ESPIPE 29
#define EROFS 30
#define EPIPE 32
#define EDOM 33
#define ERANGE 34
#define ENAMETOOLONG 36
#define ENOSYS 38
#define ENOTEMPTY 39
#define ELOOP 40
#define EOVERFLOW 75
#define EILSEQ 84
#define ENOTSUP 95
#define ETIMEDOUT 110

#endif
