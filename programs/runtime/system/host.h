/* The registers of the `host` device, through which a program reaches files and its arguments. */
#ifndef HOST_H
#define HOST_H

struct host {
  /* A write appends its low byte to the request. A read takes a byte of the answer, or -1. */
  int data;
  int argument[3];
  /* A write carries out a command, empties the request and replaces the answer. */
  int command;
  /* Of the last command: zero or more, or a negated errno as Linux numbers them. */
  int result;
  /* Reading the low word latches the high one. */
  unsigned cycles_low, cycles_high;
  unsigned hertz;
  /* An `enum host_statistics`. */
  int statistics;
};

enum host_statistics { HOST_COUNTING, HOST_PAUSED, HOST_FINISHED };

enum host_command {
  HOST_OPEN = 1, /* request: path; argument: flags; result: descriptor */
  HOST_CLOSE,    /* argument: descriptor */
  HOST_READ,     /* arguments: descriptor, most bytes; answer: the bytes; result: their number */
  HOST_WRITE,    /* request: the bytes; argument: descriptor; result: their number */
  HOST_SEEK,     /* arguments: descriptor, offset, whence (0 to 2); result: the position */
  HOST_REMOVE,   /* request: path */
  HOST_RENAME,   /* request: old path, a zero byte, new path */
  HOST_ARGUMENTS /* answer: argv, each ended by a zero byte; result: the number of bytes */
};

enum host_flag {
  HOST_READABLE = 1,
  HOST_WRITABLE = 2,
  HOST_CREATE = 4,
  HOST_TRUNCATE = 8,
  HOST_APPEND = 16,
  HOST_EXCLUSIVE = 32
};

/* A request or an answer holds this much at most. Descriptors 0 to 2 are open from the start. */
#define HOST_MAX_BYTES 65536

#endif
