/* Writing to streams. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "../system/system.h"
#include "stream.h"

FILE __standard_output = {.descriptor = STDOUT_FILENO, .flags = WRITABLE, .buffering = _IOLBF};
FILE __standard_error = {.descriptor = STDERR_FILENO, .flags = WRITABLE, .buffering = _IONBF};

FILE *stdout = &__standard_output;
FILE *stderr = &__standard_error;
FILE *__written_streams;

static inline void empty_buffer(FILE *stream) {
  stream->next = stream->buffer;
  stream->room = stream->buffering == _IOFBF ? STREAM_BUFFER_SIZE : 0;
}

/* Says whether all of the buffer was written. */
static __attribute__((noinline)) int write_buffer(FILE *stream) {
  int count = unwritten_count(stream);
  if (count == 0) return 1;
  empty_buffer(stream);
  stream->flags &= ~LINE_ENDED;
  if (__write(stream->descriptor, stream->buffer, count) == count) return 1;
  stream->flags |= FAILED;
  return 0;
}

static int write_all_buffers(void) {
  int written = 1;
  for (FILE *each = __written_streams; each; each = each->next_written) {
    written &= write_buffer(each);
  }
  return written;
}

static void flush_streams(void) {
  LOCK_LIBRARY();
  write_all_buffers();
}

/* Input from a pipe or a terminal cannot be given back, so it stays. */
static void give_back_input(FILE *stream) {
  long unread = unread_count(stream);
  if (unread && __seek(stream->descriptor, -unread, SEEK_CUR) >= 0) stream->unread = 0;
}

int __flush(FILE *stream) {
  give_back_input(stream);
  int written = write_buffer(stream);
  stream->flags &= ~WRITING;
  stream->room = stream->least_room = 0;
  return written ? 0 : EOF;
}

int fflush(FILE *stream) {
  LOCK_LIBRARY();
  if (stream) return __flush(stream);
  return write_all_buffers() ? 0 : EOF;
}

static int start_writing(FILE *stream) {
  if (!(stream->flags & WRITABLE)) {
    stream->flags |= FAILED;
    errno = EBADF;
    return 0;
  }
  give_back_input(stream);
  stream->unread = 0;
  empty_buffer(stream);
  stream->least_room = stream->buffering == _IOLBF ? -STREAM_BUFFER_SIZE : 0;
  if (!(stream->flags & LISTED)) {
    stream->next_written = __written_streams;
    __written_streams = stream;
    __flush_streams = flush_streams;
  }
  stream->flags |= WRITING | LISTED;
  return 1;
}

__attribute__((noinline)) int __put_bytes(FILE *stream, const void *bytes, size_t count) {
  if (!(stream->flags & WRITING) && !start_writing(stream)) return 0;
  const unsigned char *from = bytes;
  for (;;) {
    unsigned char *to = stream->next;
    size_t room = stream->buffer + STREAM_BUFFER_SIZE - to, part = count < room ? count : room;
    int flags = stream->flags;
    stream->next += part;
    stream->room -= part;
    for (const unsigned char *end = from + part; from != end;) {
      if ((*to++ = *from++) == '\n') flags |= LINE_ENDED;
    }
    stream->flags = flags;
    count -= part;
    if (count == 0) return 1;
    if (!write_buffer(stream)) return 0;
  }
}

int __end_output(FILE *stream) {
  int due = stream->buffering == _IOLBF ? stream->flags & LINE_ENDED : stream->buffering == _IONBF;
  return !due || write_buffer(stream);
}

static int put_text(FILE *stream, const char *text) {
  return __put_bytes(stream, text, strlen(text));
}

static inline int put_byte(int character, FILE *stream) {
  LOCK_LIBRARY();
  unsigned char byte = character;
  return __put_bytes(stream, &byte, 1) && __end_output(stream) ? byte : EOF;
}

int __put_byte(int character, FILE *stream) {
  return put_byte(character, stream);
}

int fputc(int character, FILE *stream) {
  return put_byte(character, stream);
}

int putc(int character, FILE *stream) {
  return fputc(character, stream);
}

int putchar(int character) {
  return fputc(character, stdout);
}

int fputs(const char *text, FILE *stream) {
  LOCK_LIBRARY();
  return put_text(stream, text) && __end_output(stream) ? 1 : EOF;
}

int puts(const char *text) {
  LOCK_LIBRARY();
  return put_text(stdout, text) ? fputc('\n', stdout) : EOF;
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream) {
  LOCK_LIBRARY();
  if (size == 0 || count == 0) return 0;
  return __put_bytes(stream, items, size * count) && __end_output(stream) ? count : 0;
}

void perror(const char *subject) {
  LOCK_LIBRARY();
  const char *message = strerror(errno);
  if (subject && *subject) {
    put_text(stderr, subject);
    put_text(stderr, ": ");
  }
  put_text(stderr, message);
  fputc('\n', stderr);
}
