/* Opening, closing and positioning streams. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "../system/system.h"
#include "stream.h"

#define NO_DESCRIPTOR (-1)

/* Gives a set of `enum host_flag`, which is empty if `mode` means nothing. */
static int parse_mode(const char *mode) {
  int access = *mode == 'r'   ? HOST_READABLE
               : *mode == 'w' ? HOST_WRITABLE | HOST_CREATE | HOST_TRUNCATE
               : *mode == 'a' ? HOST_WRITABLE | HOST_CREATE | HOST_APPEND
                              : 0;
  if (!access) {
    errno = EINVAL;
    return 0;
  }
  while (*++mode) {
    if (*mode == '+') access |= HOST_READABLE | HOST_WRITABLE;
    if (*mode == 'x') access |= HOST_EXCLUSIVE;
  }
  return access;
}

static void attach(FILE *stream, int descriptor, int access) {
  stream->descriptor = descriptor;
  stream->flags &= ALLOCATED | LISTED;
  if (access & HOST_READABLE) stream->flags |= READABLE;
  if (access & HOST_WRITABLE) stream->flags |= WRITABLE;
  if (access & HOST_APPEND) stream->flags |= APPENDING;
  stream->unread = stream->room = stream->least_room = 0;
  if (access & HOST_APPEND && !(access & HOST_READABLE)) __seek(descriptor, 0, SEEK_END);
}

/* `size` is that of a structure that starts with a FILE. */
static FILE *new_stream(size_t size, int descriptor, int access) {
  FILE *stream = malloc(size);
  if (!stream) return NULL;
  stream->flags = ALLOCATED;
  stream->buffering = _IOFBF;
  stream->after_closing = NULL;
  attach(stream, descriptor, access);
  return stream;
}

static FILE *open_stream(size_t size, const char *path, const char *mode) {
  int access = parse_mode(mode);
  int descriptor = access ? __open(path, access) : NO_DESCRIPTOR;
  if (descriptor < 0) return NULL;
  FILE *stream = new_stream(size, descriptor, access);
  if (!stream) __close(descriptor);
  return stream;
}

FILE *fopen(const char *path, const char *mode) {
  return open_stream(sizeof(FILE), path, mode);
}

FILE *fdopen(int descriptor, const char *mode) {
  int access = parse_mode(mode);
  return access ? new_stream(sizeof(FILE), descriptor, access) : NULL;
}

/* Closes the file, and leaves a stream that can neither read nor write. */
static int detach(FILE *stream) {
  int result = __flush(stream) | __close(stream->descriptor);
  attach(stream, NO_DESCRIPTOR, 0);
  if (stream->after_closing) stream->after_closing(stream);
  stream->after_closing = NULL;
  return result;
}

FILE *freopen(const char *path, const char *mode, FILE *stream) {
  LOCK_LIBRARY();
  int access = parse_mode(mode), descriptor = stream->descriptor;
  if (!access) return NULL;
  if (path) {
    detach(stream);
    descriptor = __open(path, access);
    if (descriptor < 0) return NULL;
  } else {
    __flush(stream);
  }
  attach(stream, descriptor, access);
  return stream;
}

int fclose(FILE *stream) {
  LOCK_LIBRARY();
  int result = detach(stream);
  if (!(stream->flags & ALLOCATED)) return result;
  if (stream->flags & LISTED) {
    FILE **link = &__written_streams;
    while (*link != stream) link = &(*link)->next_written;
    *link = stream->next_written;
  }
  free(stream);
  return result;
}

/* A stream keeps to its own buffer, as the standard allows. */
int setvbuf(FILE *stream, char *buffer, int buffering, size_t size) {
  LOCK_LIBRARY();
  (void)buffer, (void)size;
  if (buffering != _IOFBF && buffering != _IOLBF && buffering != _IONBF) return EOF;
  stream->buffering = buffering;
  return __flush(stream);
}

void setbuf(FILE *stream, char *buffer) {
  setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ);
}

int fseek(FILE *stream, long offset, int whence) {
  LOCK_LIBRARY();
  if (stream->flags & WRITING && __flush(stream) == EOF) return -1;
  if (whence == SEEK_CUR) offset -= unread_count(stream);
  if (__seek(stream->descriptor, offset, whence) < 0) return -1;
  stream->unread = 0;
  stream->flags &= ~AT_END;
  return 0;
}

long ftell(FILE *stream) {
  LOCK_LIBRARY();
  int will_append = stream->flags & APPENDING && unwritten_count(stream) > 0;
  long position = __seek(stream->descriptor, 0, will_append ? SEEK_END : SEEK_CUR);
  return position < 0 ? -1 : position + unwritten_count(stream) - unread_count(stream);
}

void rewind(FILE *stream) {
  fseek(stream, 0, SEEK_SET);
  clearerr(stream);
}

int fgetpos(FILE *stream, fpos_t *position) {
  *position = ftell(stream);
  return *position < 0 ? -1 : 0;
}

int fsetpos(FILE *stream, const fpos_t *position) {
  return fseek(stream, *position, SEEK_SET);
}

int feof(FILE *stream) {
  return (stream->flags & AT_END) != 0;
}

int ferror(FILE *stream) {
  return (stream->flags & FAILED) != 0;
}

void clearerr(FILE *stream) {
  LOCK_LIBRARY();
  stream->flags &= ~(AT_END | FAILED);
}

int fileno(FILE *stream) {
  return stream->descriptor;
}

/* Temporary files lie in the granted folder, since a program can reach no other. */
struct temporary {
  FILE stream;
  struct temporary *next;
  char name[L_tmpnam];
};

static struct temporary *temporaries;

static int is_taken(const char *name) {
  int saved_errno = errno, descriptor = __open(name, HOST_READABLE);
  if (descriptor >= 0) __close(descriptor);
  errno = saved_errno;
  return descriptor >= 0;
}

char *tmpnam(char *name) {
  LOCK_LIBRARY();
  static char own_name[L_tmpnam];
  static unsigned serial;
  if (!name) name = own_name;
  for (int tries = 0; tries < TMP_MAX; tries++) {
    char *digit = strchr(strcpy(name, "temporary-0000"), '\0');
    for (unsigned rest = serial++ % TMP_MAX; rest; rest /= 10) *--digit = '0' + rest % 10;
    if (!is_taken(name)) return name;
  }
  return NULL;
}

static void remove_temporary(FILE *stream) {
  struct temporary **link = &temporaries;
  while (&(*link)->stream != stream) link = &(*link)->next;
  remove((*link)->name);
  *link = (*link)->next;
}

/* The streams stay allocated, for a later exit handler may yet call `fclose`. */
static void close_temporaries(void) {
  LOCK_LIBRARY();
  while (temporaries) detach(&temporaries->stream);
}

FILE *tmpfile(void) {
  LOCK_LIBRARY();
  static int closes_at_exit;
  char name[L_tmpnam];
  if (!tmpnam(name)) return NULL;
  struct temporary *file = (struct temporary *)open_stream(sizeof *file, name, "w+x");
  if (!file) return NULL;
  strcpy(file->name, name);
  file->stream.after_closing = remove_temporary;
  file->next = temporaries;
  temporaries = file;
  if (!closes_at_exit) closes_at_exit = atexit(close_temporaries) == 0;
  return &file->stream;
}
