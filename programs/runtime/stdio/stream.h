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

/*
 * Code from HP's compiler moves bytes itself, through the fields up to `least_room`. It reads at
 * `next` while `unread` lasts. It writes there while `room` does, and anything but a newline
 * until that has sunk to `least_room`.
 */
struct __stream {
  unsigned char *next;
  int unread;
  /* Sinks by one for each byte of output, from the buffer's size if that is full buffering, else from 0. */
  int room;
  unsigned short flags;
  short descriptor;
  int buffering; /* _IOFBF, _IOLBF or _IONBF */
  FILE *next_written;
  int least_room;
  void (*after_closing)(FILE *);
  unsigned char buffer[STREAM_BUFFER_SIZE];
};

extern FILE __standard_input, __standard_output, __standard_error;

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

/* `fgetc` and `fputc`, under names that no program replaces. */
int __get_byte(FILE *stream);
int __put_byte(int character, FILE *stream);

static inline unsigned unread_count(const FILE *stream) {
  return stream->unread;
}

static inline unsigned unwritten_count(const FILE *stream) {
  return stream->flags & WRITING ? stream->next - stream->buffer : 0;
}

static inline void skip_input(FILE *stream, unsigned count) {
  stream->next += count;
  stream->unread -= count;
}

#endif
