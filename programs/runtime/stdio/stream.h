/* A stream: a descriptor, and one buffer that holds either input or output. */
#ifndef STREAM_H
#define STREAM_H

#include <stdio.h>

#include "../system/sharing.h"

#define STREAM_BUFFER_SIZE 256

/* Input starts this far into the buffer, so that `ungetc` always has room. */
#define PUSHBACK_SIZE 8

enum stream_flag {
  READABLE = 1,
  WRITABLE = 2,
  APPENDING = 4,
  WRITING = 8,    /* The buffer is given over to output. */
  LINE_ENDED = 16, /* It holds a newline. */
  AT_END = 32,
  FAILED = 64,
  LISTED = 128,   /* The stream is among `__written_streams`. */
  ALLOCATED = 256,
};

struct __stream {
  int descriptor;
  int flags;
  int buffering; /* _IOFBF, _IOLBF or _IONBF */
  unsigned read_next, read_end;
  unsigned write_count;
  FILE *next_written;
  void (*after_closing)(FILE *);
  unsigned char buffer[STREAM_BUFFER_SIZE];
};

/* The open streams that have ever been written to. */
extern FILE *__written_streams;

/* Empties the buffer: output is written, and input is given back. Gives 0 or EOF. */
int __flush(FILE *stream);

/* Adds to the buffer, and says whether all went well. */
int __put_bytes(FILE *stream, const void *bytes, size_t count);

/* Ends one call's output, by flushing if the stream's buffering asks for it. Likewise. */
int __end_output(FILE *stream);

/* The next byte of input, which stays unread, or EOF. */
int __peek(FILE *stream);

static inline unsigned unread_count(const FILE *stream) {
  return stream->read_end - stream->read_next;
}

#endif
