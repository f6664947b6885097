/* Writing to streams. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "../system/system.h"
#include "stream.h"

static FILE standard_output = {STDOUT_FILENO, WRITABLE, _IOLBF};
static FILE standard_error = {STDERR_FILENO, WRITABLE, _IONBF};

FILE *stdout = &standard_output;
FILE *stderr = &standard_error;
FILE *__written_streams;

/* Says whether all of the buffer was written. */
static __attribute__((noinline)) int write_buffer(FILE *stream) {
  int count = stream->write_count;
  stream->write_count = 0;
  stream->flags &= ~LINE_ENDED;
  if (count == 0 || __write(stream->descriptor, stream->buffer, count) == count) return 1;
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
  if (unread && __seek(stream->descriptor, -unread, SEEK_CUR) >= 0) {
    stream->read_next = stream->read_end;
  }
}

int __flush(FILE *stream) {
  give_back_input(stream);
  stream->flags &= ~WRITING;
  return write_buffer(stream) ? 0 : EOF;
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
  stream->read_next = stream->read_end = 0;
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
    size_t room = STREAM_BUFFER_SIZE - stream->write_count, part = count < room ? count : room;
    unsigned char *to = stream->buffer + stream->write_count;
    int flags = stream->flags;
    stream->write_count += part;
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

int fputc(int character, FILE *stream) {
  LOCK_LIBRARY();
  unsigned char byte = character;
  return __put_bytes(stream, &byte, 1) && __end_output(stream) ? byte : EOF;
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
