/* Reading from streams. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../system/system.h"
#include "stream.h"

FILE __standard_input = {.descriptor = STDIN_FILENO, .flags = READABLE, .buffering = _IOFBF};

FILE *stdin = &__standard_input;

static int start_reading(FILE *stream) {
  if (stream->flags & READABLE) return !(stream->flags & WRITING) || __flush(stream) == 0;
  stream->flags |= FAILED;
  errno = EBADF;
  return 0;
}

/* Reads past an empty buffer. Gives 0 at the end of the file or on failure, and records which. */
static size_t read_descriptor(FILE *stream, void *bytes, size_t count) {
  if (stream->flags & AT_END || !start_reading(stream)) return 0;
  /* A prompt must be seen before the program waits for the answer. */
  if (stream == &__standard_input && stdout->buffering == _IOLBF) __flush(stdout);
  int received = __read(stream->descriptor, bytes, count);
  if (received > 0) return received;
  stream->flags |= received == 0 ? AT_END : FAILED;
  return 0;
}

/* Says whether there is now something to read. */
static __attribute__((noinline)) int refill(FILE *stream) {
  size_t wanted = stream->buffering == _IONBF ? 1 : STREAM_BUFFER_SIZE - PUSHBACK_SIZE;
  size_t received = read_descriptor(stream, stream->buffer + PUSHBACK_SIZE, wanted);
  if (received == 0) return 0;
  stream->next = stream->buffer + PUSHBACK_SIZE;
  stream->unread = received;
  return 1;
}

int __peek(FILE *stream) {
  return unread_count(stream) || refill(stream) ? *stream->next : EOF;
}

static inline int get_byte(FILE *stream) {
  LOCK_LIBRARY();
  if (!unread_count(stream) && !refill(stream)) return EOF;
  stream->unread--;
  return *stream->next++;
}

int __get_byte(FILE *stream) {
  return get_byte(stream);
}

int fgetc(FILE *stream) {
  return get_byte(stream);
}

int getc(FILE *stream) {
  return fgetc(stream);
}

int getchar(void) {
  return fgetc(stdin);
}

int ungetc(int character, FILE *stream) {
  LOCK_LIBRARY();
  if (character == EOF || !start_reading(stream)) return EOF;
  if (!unread_count(stream)) stream->next = stream->buffer + PUSHBACK_SIZE;
  if (stream->next == stream->buffer) return EOF;
  stream->flags &= ~AT_END;
  stream->unread++;
  return *--stream->next = character;
}

size_t fread(void *items, size_t size, size_t count, FILE *stream) {
  LOCK_LIBRARY();
  char *to = items;
  size_t total = size * count;
  if (total == 0) return 0;
  for (size_t missing = total, part; missing; missing -= part, to += part) {
    if (!unread_count(stream) && missing >= STREAM_BUFFER_SIZE) {
      part = read_descriptor(stream, to, missing);
    } else {
      if (!unread_count(stream)) refill(stream);
      part = missing < unread_count(stream) ? missing : unread_count(stream);
      memcpy(to, stream->next, part);
      skip_input(stream, part);
    }
    if (part == 0) return (total - missing) / size;
  }
  return count;
}

/* Reads up to and including `delimiter`, but `limit` bytes at most. Gives their number. */
static size_t read_through(FILE *stream, int delimiter, char *text, size_t limit) {
  size_t length = 0;
  for (int next; length < limit && (next = fgetc(stream)) != EOF;) {
    text[length++] = next;
    if (next == delimiter) break;
  }
  return length;
}

char *fgets(char *line, int size, FILE *stream) {
  LOCK_LIBRARY();
  if (size <= 0) return NULL;
  size_t length = read_through(stream, '\n', line, size - 1);
  if (length == 0 && size > 1) return NULL;
  line[length] = '\0';
  return line;
}

char *gets(char *line) {
  LOCK_LIBRARY();
  if (__peek(stdin) == EOF) return NULL;
  char *end = line;
  for (int next; (next = fgetc(stdin)) != EOF && next != '\n';) *end++ = next;
  *end = '\0';
  return line;
}

ssize_t getdelim(char **line, size_t *size, int delimiter, FILE *stream) {
  LOCK_LIBRARY();
  enum { LEAST_GROWTH = 64 };
  size_t length = 0;
  if (!*line) *size = 0;
  while (__peek(stream) != EOF) {
    if (length + 1 >= *size) {
      size_t new_size = 2 * *size + LEAST_GROWTH;
      char *larger = realloc(*line, new_size);
      if (!larger) return -1;
      *line = larger;
      *size = new_size;
    }
    length += read_through(stream, (unsigned char)delimiter, *line + length, *size - 1 - length);
    (*line)[length] = '\0';
    if ((*line)[length - 1] == (char)delimiter) break;
  }
  return length ? (ssize_t)length : -1;
}

ssize_t getline(char **line, size_t *size, FILE *stream) {
  return getdelim(line, size, '\n', stream);
}
