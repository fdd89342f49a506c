#include "plugin/files/audio/io.h"
#include "tools/cli/bundle.h"
#include "tools/cli/output.h"
#include "tools/cli/preset.h"
#include "tools/cli/utf8.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_LABEL = 128, FILE_NAME_SIZE = 48 };

#define MANIFEST "manifest.ttl"

static bool join(char path[PATH_MAX], const char* folder, const char* name) {
  errno = ENAMETOOLONG;
  return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX;
}

static bool holds(const char* folder, const char* name) {
  char path[PATH_MAX];
  return join(path, folder, name) && access(path, F_OK) == 0;
}

/// Names that differ in more than case get different folders.
static bool name_bundle(const Effect* effect, const char* label, char bundle[PATH_MAX]) {
  char name[3 * LONGEST_LABEL + 1] = "";
  size_t length = 0;
  for (const unsigned char* letter = (const unsigned char*)label; *letter; ++letter) {
    const bool is_plain = isalnum(*letter) || *letter == '-' || *letter == ' ' || !isascii(*letter);
    length += (size_t)snprintf(name + length, sizeof name - length, is_plain ? "%c" : "+%02x",
                               *letter == ' ' ? '_' : tolower(*letter));
  }
  char folder[PATH_MAX];
  return bundle_user_folder(folder) &&
         snprintf(bundle, PATH_MAX, "%s/twiddle-%s-%s.lv2", folder, effect->name, name) < PATH_MAX;
}

bool preset_place(const Effect* effect, const char* name, char bundle[PATH_MAX], HostError* error) {
  if (preset_is_path(name)) {
    size_t length = strlen(name);
    while (length > 1 && name[length - 1] == '/') {
      --length;
    }
    snprintf(bundle, PATH_MAX, "%s%.*s", *name == '/' ? "" : "./", (int)length, name);
  } else if (*name == '\0' || strlen(name) > LONGEST_LABEL) {
    return HOST_FAIL(error, "a preset's name takes 1 to %d bytes", LONGEST_LABEL);
  } else if (!name_bundle(effect, name, bundle)) {
    return HOST_FAIL(error, "there is no home folder to save the preset in: set HOME, or give a path");
  }
  char* decoded = utf8_from(strrchr(bundle, '/'), "UTF-8");
  const bool is_utf8 = decoded != NULL;
  free(decoded);
  if (!is_utf8) { // No host could read the preset, and each would complain of it at every start.
    return HOST_FAIL(error, "a preset's name must be UTF-8, unlike '%s'", name);
  }
  const bool is_preset = holds(bundle, MANIFEST) && holds(bundle, HOST_PRESET_FILE);
  if (access(bundle, F_OK) == 0 && !is_preset) {
    return HOST_FAIL(error, "%s exists and is not a saved preset: name a new folder, such as room.lv2",
                     bundle);
  }
  char parent[PATH_MAX];
  snprintf(parent, sizeof parent, "%.*s", (int)(strrchr(bundle, '/') - bundle) + 1, bundle);
  return make_folders(parent, error) &&
         (access(is_preset ? bundle : parent, W_OK) == 0 ||
          HOST_FAIL(error, "cannot save the preset %s: %s", bundle, strerror(errno)));
}

/// Lilv names only the plugin that was saved, and does not notice a full disk: each file must end a
/// statement.
static bool complete_file(const Effect* effect, const char* draft, const char* file, const char* subject) {
  char path[PATH_MAX];
  const int fd = join(path, draft, file) ? open(path, O_RDWR | O_APPEND | O_CLOEXEC) : -1;
  if (fd < 0) {
    return false;
  }
  const int64_t size = io_size(fd);
  const bool is_whole = io_has(fd, size - 4, " .\n\n") || io_has(fd, size - 3, " .\n");
  errno = ENOSPC;
  const bool ok = is_whole &&
                  dprintf(fd, "<%s> <" LV2_CORE__appliesTo "> <%s>, <%s> .\n", subject, effect->mono->uri,
                          effect->stereo->uri) > 0 &&
                  (fdatasync(fd) == 0 || errno == EINVAL);
  io_close(fd);
  return ok;
}

static void channel_file(size_t index, char file[FILE_NAME_SIZE]) {
  if (index == 0) {
    snprintf(file, FILE_NAME_SIZE, HOST_PRESET_FILE);
  } else {
    snprintf(file, FILE_NAME_SIZE, PRESET_CHANNEL_FILE, index + 1);
  }
}

static bool write_draft(const Effect* effect, const char* name, HostInstance* const* instances, size_t count,
                        const char* draft) {
  for (size_t i = 0; i < count; ++i) {
    char file[FILE_NAME_SIZE];
    char label[NAME_MAX + FILE_NAME_SIZE];
    channel_file(i, file);
    const int length = snprintf(label, sizeof label, "%s", name);
    if (i > 0) {
      snprintf(label + length, sizeof label - (size_t)length, " (channel %zu)", i + 1);
    }
    if (!host_preset_save_as(instances[i], draft, file, label, NULL) ||
        !complete_file(effect, draft, file, "") || !complete_file(effect, draft, MANIFEST, file)) {
      return false;
    }
  }
  return true;
}

/// Moves the draft's files into a bundle, or removes them if `bundle` is NULL.
static bool empty_draft(const char* draft, const char* bundle) {
  DIR* entries = opendir(draft);
  if (!entries) {
    return false;
  }
  bool ok = true;
  for (const struct dirent* entry; ok && (entry = readdir(entries));) {
    char from[PATH_MAX];
    char to[PATH_MAX];
    struct stat source;
    struct stat target;
    if (!join(from, draft, entry->d_name) || lstat(from, &source) != 0 || S_ISDIR(source.st_mode)) {
      continue;
    }
    ok = !bundle || join(to, bundle, entry->d_name);
    // A link must not replace the very file that it leads to.
    const bool moves =
        bundle && !(S_ISLNK(source.st_mode) && lstat(to, &target) == 0 && S_ISREG(target.st_mode));
    ok = ok && (moves ? rename(from, to) : unlink(from)) == 0;
  }
  closedir(entries);
  return ok;
}

static bool publish(const char* draft, const char* bundle, size_t count) {
  if (access(bundle, F_OK) != 0) {
    return rename(draft, bundle) == 0;
  }
  if (!empty_draft(draft, bundle)) {
    return false;
  }
  char file[FILE_NAME_SIZE];
  char path[PATH_MAX];
  do {
    channel_file(count++, file);
  } while (join(path, bundle, file) && unlink(path) == 0);
  return true;
}

bool preset_save(const Effect* effect, const char* name, HostInstance* const* instances, size_t count,
                 HostError* error) {
  char bundle[PATH_MAX];
  if (!preset_place(effect, name, bundle, error)) {
    return false;
  }
  const char* file = strrchr(bundle, '/') + 1;
  char label[NAME_MAX + 1];
  snprintf(label, sizeof label, "%s", preset_is_path(name) ? file : name);
  char* dot = strrchr(label, '.');
  if (preset_is_path(name) && dot && dot != label) {
    *dot = '\0';
  }
  char draft[PATH_MAX + FILE_NAME_SIZE];
  snprintf(draft, sizeof draft, "%.*s.twiddle-preset-%d", (int)(file - bundle), bundle, (int)getpid());

  console_hold();
  const bool is_made = mkdir(draft, ACCESSPERMS) == 0;
  const bool ok =
      is_made && write_draft(effect, label, instances, count, draft) && publish(draft, bundle, count);
  const int cause = errno;
  if (is_made && empty_draft(draft, NULL)) {
    rmdir(draft);
  }
  console_release();
  return ok || HOST_FAIL(error, "cannot save the preset %s: %s", bundle, strerror(cause));
}
