/* Files by descriptor, as commands to the host device. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "device.h"
#include "system.h"

static int fail(int error) {
  errno = error;
  return -1;
}

static int run(enum host_command command) {
  int result = host_run(command);
  return result < 0 ? fail(-result) : result;
}

static int run_on_descriptor(enum host_command command, int descriptor, int second, int third) {
  LOCK_LIBRARY();
  if (!has_host()) return fail(EBADF);
  __HOST.argument[0] = descriptor;
  __HOST.argument[1] = second;
  __HOST.argument[2] = third;
  return run(command);
}

/* `new_path` is for renaming, and otherwise null. */
static int run_on_path(enum host_command command, int flags, const char *path,
                       const char *new_path) {
  LOCK_LIBRARY();
  if (!has_host()) return fail(ENOENT);
  size_t length = strlen(path), new_length = new_path ? strlen(new_path) : 0;
  if (length >= FILENAME_MAX || new_length >= FILENAME_MAX) return fail(ENAMETOOLONG);
  host_send(path, new_path ? length + 1 : length);
  host_send(new_path, new_length);
  __HOST.argument[0] = flags;
  return run(command);
}

static size_t limit_to_one_request(size_t count) {
  return count < HOST_MAX_BYTES ? count : HOST_MAX_BYTES;
}

int __open(const char *path, int flags) {
  return run_on_path(HOST_OPEN, flags, path, NULL);
}

int __close(int descriptor) {
  return run_on_descriptor(HOST_CLOSE, descriptor, 0, 0);
}

long __seek(int descriptor, long offset, int whence) {
  return run_on_descriptor(HOST_SEEK, descriptor, offset, whence);
}

int __read(int descriptor, void *bytes, size_t count) {
  LOCK_LIBRARY();
  if (!has_host() && descriptor == STDIN_FILENO) return 0;
  int received = run_on_descriptor(HOST_READ, descriptor, limit_to_one_request(count), 0);
  if (received > 0) host_receive(bytes, received);
  return received;
}

static int write_to_console(int descriptor, const char *bytes, size_t count) {
  if (descriptor != STDOUT_FILENO && descriptor != STDERR_FILENO) return fail(EBADF);
  if (&__CONSOLE) {
    for (size_t i = 0; i < count; i++) __CONSOLE = bytes[i];
  }
  return count;
}

/* Writes less than `count` only if something fails. */
int __write(int descriptor, const void *bytes, size_t count) {
  LOCK_LIBRARY();
  if (!has_host()) return write_to_console(descriptor, bytes, count);
  size_t done = 0;
  while (done < count) {
    host_send((const char *)bytes + done, limit_to_one_request(count - done));
    __HOST.argument[0] = descriptor;
    int written = run(HOST_WRITE);
    if (written <= 0) return done ? (int)done : written;
    done += written;
  }
  return done;
}

int open(const char *path, int flags, ...) {
  int access = flags & O_ACCMODE;
  return __open(path, (access != O_WRONLY ? HOST_READABLE : 0) |
                          (access != O_RDONLY ? HOST_WRITABLE : 0) |
                          (flags & O_CREAT ? HOST_CREATE : 0) |
                          (flags & O_TRUNC ? HOST_TRUNCATE : 0) |
                          (flags & O_APPEND ? HOST_APPEND : 0) |
                          (flags & O_EXCL ? HOST_EXCLUSIVE : 0));
}

int creat(const char *path, mode_t permissions) {
  (void)permissions;
  return __open(path, HOST_WRITABLE | HOST_CREATE | HOST_TRUNCATE);
}

int close(int descriptor) {
  return __close(descriptor);
}

off_t lseek(int descriptor, off_t offset, int whence) {
  return __seek(descriptor, offset, whence);
}

ssize_t read(int descriptor, void *bytes, size_t count) {
  return __read(descriptor, bytes, count);
}

ssize_t write(int descriptor, const void *bytes, size_t count) {
  return __write(descriptor, bytes, count);
}

int remove(const char *path) {
  return run_on_path(HOST_REMOVE, 0, path, NULL);
}

int unlink(const char *path) {
  return remove(path);
}

int rename(const char *path, const char *new_path) {
  return run_on_path(HOST_RENAME, 0, path, new_path);
}
