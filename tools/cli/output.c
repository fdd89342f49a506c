#include "tools/cli/output.h"

#include "plugin/files/audio/io.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, DESCRIPTOR_PATH_SIZE = 32 };

static bool is_dash(const char* path) {
  return strcmp(path, "-") == 0;
}

const char* output_name(const char* path) {
  return is_dash(path) ? "standard output" : path;
}

FileId file_id(const char* path, int dash) {
  struct stat status;
  const bool is_file =
      (is_dash(path) ? fstat(dash, &status) : stat(path, &status)) == 0 && S_ISREG(status.st_mode);
  return is_file ? (FileId){status.st_dev, status.st_ino} : (FileId){0};
}

bool file_id_equals(FileId a, FileId b) {
  return (a.device || a.inode) && a.device == b.device && a.inode == b.inode;
}

bool output_is_input(const char* output, const char* input) {
  return file_id_equals(file_id(output, STDOUT_FILENO), file_id(input, STDIN_FILENO));
}

static bool is_standard_output(const char* path) {
  return is_dash(path) || strcmp(path, "/dev/stdout") == 0;
}

bool output_is_stream(const char* path) {
  struct stat status;
  return is_standard_output(path) ||
         (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

bool output_would_replace(const char* path) {
  struct stat status;
  return !is_standard_output(path) && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool output_fail(const Output* output, int number, HostError* error) {
  return HOST_FAIL(error, "cannot write %s: %s", output->name, strerror(number));
}

static bool open_stream(Output* output, const char* path, HostError* error) {
  output->is_stream = true;
  output->fd = is_standard_output(path) ? dup(STDOUT_FILENO) : open(path, O_WRONLY | O_CLOEXEC);
  struct stat status;
  if (output->fd < 0 || fstat(output->fd, &status) != 0) {
    return output_fail(output, errno, error);
  }
  const bool can_seek = S_ISREG(status.st_mode) && !(fcntl(output->fd, F_GETFL) & O_APPEND);
  output->start = can_seek ? lseek(output->fd, 0, SEEK_CUR) : IO_HERE;
  return !isatty(output->fd) ||
         HOST_FAIL(error, "%s is a terminal: redirect it, or name a file", output->name);
}

/// Sets the target and its folder. A symbolic link stays, and the file that it leads to is written.
static bool find_target(Output* output, const char* path) {
  int length = snprintf(output->target, PATH_MAX, "%s%s", *path == '/' ? "" : "./", path);
  for (int links = 0; length < PATH_MAX && links < MOST_LINKS; ++links) {
    const int folder_length = (int)(strrchr(output->target, '/') - output->target) + 1;
    snprintf(output->folder, PATH_MAX, "%.*s", folder_length, output->target);
    char next[PATH_MAX] = "";
    if (readlink(output->target, next, sizeof next - 1) < 0) {
      return true;
    }
    length = snprintf(output->target, PATH_MAX, "%s%s", *next == '/' ? "" : output->folder, next);
  }
  errno = length < PATH_MAX ? ELOOP : ENAMETOOLONG;
  return false;
}

static void descriptor_path(int fd, char path[DESCRIPTOR_PATH_SIZE]) {
  snprintf(path, DESCRIPTOR_PATH_SIZE, "/proc/self/fd/%d", fd);
}

/// Gives the open draft a hidden name, or makes a draft with one. Interruptions must be held off.
static bool name_draft(Output* output) {
  static atomic_uint serial;
  bool is_named = false;
  do {
    snprintf(output->draft, sizeof output->draft, "%s.twiddle-%d-%u", output->folder, (int)getpid(),
             serial++);
    if (output->fd >= 0) {
      char path[DESCRIPTOR_PATH_SIZE];
      descriptor_path(output->fd, path);
      is_named = linkat(AT_FDCWD, path, AT_FDCWD, output->draft, AT_SYMLINK_FOLLOW) == 0;
    } else {
      output->fd = open(output->draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
      is_named = output->fd >= 0;
    }
  } while (!is_named && errno == EEXIST);
  if (is_named) {
    console_add_litter(&output->litter, output->draft);
  }
  return is_named;
}

/// A draft with no name leaves nothing behind even after a crash, but not every file system has them.
static bool open_draft(Output* output) {
  output->fd = open(output->folder, O_RDWR | O_TMPFILE | O_CLOEXEC, DEFFILEMODE);
  char path[DESCRIPTOR_PATH_SIZE];
  descriptor_path(output->fd, path);
  if (output->fd >= 0 && access(path, F_OK) == 0) {
    return true;
  }
  io_close(output->fd);
  output->fd = -1;
  console_hold();
  const bool is_named = name_draft(output);
  console_release();
  return is_named;
}

bool output_open(Output* output, const char* path, HostError* error) {
  *output = (Output){.name = output_name(path), .fd = -1};
  if (output_is_stream(path)) {
    return open_stream(output, path, error);
  }
  struct stat old;
  const bool exists = stat(path, &old) == 0;
  if (exists && S_ISDIR(old.st_mode)) {
    return HOST_FAIL(error, "%s is a folder: name a file, or use --out-dir", path);
  }
  if ((exists ? access(path, W_OK) != 0 : errno != ENOENT) || !find_target(output, path)) {
    return output_fail(output, errno, error);
  }
  if (!open_draft(output)) {
    return errno == ENOENT ? HOST_FAIL(error, "cannot write %s: its folder does not exist", path)
                           : output_fail(output, errno, error);
  }
  // Only root may give a file away, and others may still keep its group.
  if (exists && fchown(output->fd, old.st_uid, old.st_gid) != 0 &&
      fchown(output->fd, (uid_t)-1, old.st_gid) != 0) {
    old.st_mode &= (mode_t)~S_IWGRP;
  }
  if (exists) {
    fchmod(output->fd, old.st_mode & ACCESSPERMS);
  }
  return true;
}

/// Network file systems report a full disk as late as close(). An old file must outlast a power cut too.
static bool flush(const Output* output) {
  if (access(output->target, F_OK) == 0 && fdatasync(output->fd) != 0 && errno != EINVAL) {
    return false;
  }
  const int copy = dup(output->fd);
  return copy >= 0 && close(copy) == 0;
}

bool output_commit(Output* output, HostError* error) {
  if (output->is_stream) {
    return true;
  }
  if (!flush(output)) {
    return output_fail(output, errno, error);
  }
  console_hold();
  const bool is_placed =
      (output->litter.path || name_draft(output)) && rename(output->draft, output->target) == 0;
  const int cause = errno;
  if (is_placed) {
    console_drop_litter(&output->litter);
  }
  console_release();
  return is_placed || output_fail(output, cause, error);
}

void output_close(Output* output) {
  io_close(output->fd);
  output->fd = -1;
  if (output->litter.path) {
    console_hold();
    unlink(output->draft);
    console_drop_litter(&output->litter);
    console_release();
  }
}

bool make_folders(const char* path, HostError* error) {
  char part[PATH_MAX];
  for (size_t length = 1; length <= strlen(path) && length < sizeof part; ++length) {
    if (path[length] != '/' && path[length] != '\0') {
      continue;
    }
    snprintf(part, sizeof part, "%.*s", (int)length, path);
    if (mkdir(part, ACCESSPERMS) != 0 && errno != EEXIST) {
      return HOST_FAIL(error, "cannot make the folder %s: %s", part, strerror(errno));
    }
  }
  struct stat status;
  return (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) ||
         HOST_FAIL(error, "'%s' is not a folder", path);
}
