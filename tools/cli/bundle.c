#include "tools/cli/bundle.h"

#include "plugin/files/audio/io.h"

#include <dirent.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BUNDLE_NAME "twiddle.lv2"
#define USUAL_FOLDERS "/usr/local/lib/lv2:/usr/lib/lv2:/usr/local/lib64/lv2:/usr/lib64/lv2"

enum { MANIFEST_HEAD_SIZE = 65536, SEARCH_PATH_SIZE = 8 * PATH_MAX };

static const char* home_folder(void) {
  const char* home = getenv("HOME");
  const struct passwd* user = home && *home ? NULL : getpwuid(getuid());
  return user ? user->pw_dir : home;
}

bool bundle_user_folder(char folder[PATH_MAX]) {
  const char* home = home_folder();
  return home && *home && snprintf(folder, PATH_MAX, "%s/.lv2", home) < PATH_MAX;
}

/// Takes the next folder from a list with colons between, in which ~ is the home.
static bool next_folder(const char** list, char folder[PATH_MAX]) {
  *list += strspn(*list, ":");
  const int length = (int)strcspn(*list, ":");
  const char* home = **list == '~' ? home_folder() : NULL;
  const int skipped = home ? 1 : 0;
  snprintf(folder, PATH_MAX, "%s%.*s", home ? home : "", length - skipped, *list + skipped);
  *list += length;
  return length > 0;
}

static void search_path(char list[SEARCH_PATH_SIZE]) {
  const char* given = getenv("LV2_PATH");
  snprintf(list, SEARCH_PATH_SIZE, "%s:%s:~/.lv2:" USUAL_FOLDERS, TWIDDLE_LV2DIR, given ? given : "");
}

static bool holds_bundle(const char* folder, char bundle[PATH_MAX]) {
  char manifest[PATH_MAX];
  return snprintf(bundle, PATH_MAX, "%s/" BUNDLE_NAME, folder) < PATH_MAX &&
         snprintf(manifest, sizeof manifest, "%s/manifest.ttl", bundle) < PATH_MAX &&
         access(manifest, R_OK) == 0;
}

/// Looks in the build tree, and then where installing would have put it from here, so that a tree may move.
static bool find_beside_program(char bundle[PATH_MAX]) {
  char folder[PATH_MAX] = "";
  if (readlink("/proc/self/exe", folder, sizeof folder - 1) < 0 || !strchr(folder, '/')) {
    return false;
  }
  *strrchr(folder, '/') = '\0';
  char candidate[2 * PATH_MAX];
  snprintf(candidate, sizeof candidate, "%s/lv2", folder);
  if (holds_bundle(candidate, bundle)) {
    return true;
  }
  // Up from here to what the two folders share, and down again.
  const char* from = TWIDDLE_BINDIR "/";
  const char* to = TWIDDLE_LV2DIR "/";
  size_t shared = 0;
  for (size_t i = 0; from[i] && from[i] == to[i]; ++i) {
    shared = from[i] == '/' ? i : shared;
  }
  for (const char* step = from + shared + 1; *step; ++step) {
    char* slash = strrchr(folder, '/');
    if (slash && step[0] == '/' && step[-1] != '/') {
      *slash = '\0';
    }
  }
  snprintf(candidate, sizeof candidate, "%s%s", folder, to + shared);
  return holds_bundle(candidate, bundle);
}

HostWorld* bundle_open(HostError* error) {
  char bundle[PATH_MAX];
  char folder[PATH_MAX];
  char list[SEARCH_PATH_SIZE];
  search_path(list);
  bool is_found = find_beside_program(bundle);
  for (const char* rest = list; !is_found && next_folder(&rest, folder);) {
    is_found = holds_bundle(folder, bundle);
  }
  if (!is_found) {
    host_error_set(error,
                   "cannot find " BUNDLE_NAME " beside this program, in %s, LV2_PATH, ~/.lv2 or the usual "
                   "places: install it, or add its folder to LV2_PATH",
                   TWIDDLE_LV2DIR);
    return NULL;
  }
  return host_world_new(bundle, error);
}

static bool holds_presets(const char* bundle) {
  char path[PATH_MAX];
  if (snprintf(path, sizeof path, "%s/manifest.ttl", bundle) >= PATH_MAX) {
    return false;
  }
  const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  char text[MANIFEST_HEAD_SIZE];
  const int64_t size = fd < 0 ? -1 : io_read(fd, 0, text, sizeof text - 1);
  io_close(fd);
  text[size < 0 ? 0 : size] = '\0';
  // Another copy of the plugins must not be mixed with ours.
  return strstr(text, URI_PREFIX) && !strstr(text, ":binary") && !strstr(text, "#binary");
}

void bundle_add_presets(HostWorld* world) {
  char list[SEARCH_PATH_SIZE];
  search_path(list);
  char folder[PATH_MAX];
  for (const char* rest = list; next_folder(&rest, folder);) {
    DIR* entries = opendir(folder);
    if (!entries) {
      continue;
    }
    for (const struct dirent* entry; (entry = readdir(entries));) {
      char bundle[PATH_MAX];
      if (entry->d_name[0] != '.' &&
          snprintf(bundle, sizeof bundle, "%s/%s", folder, entry->d_name) < PATH_MAX &&
          holds_presets(bundle)) {
        host_world_add(world, bundle, NULL);
      }
    }
    closedir(entries);
  }
}
