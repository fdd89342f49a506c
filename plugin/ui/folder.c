#include "plugin/ui/folder.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FILE_SCHEME "file:"

typedef struct {
  char text[NAME_MAX + 1];
} Name;

static Name name_of(const char* text) {
  Name name;
  snprintf(name.text, sizeof(name.text), "%s", text);
  return name;
}

/// In ASCII alone, so that the host's locale changes nothing.
static Name lower_case(const char* text) {
  Name name = name_of(text);
  for (char* letter = name.text; *letter; ++letter) {
    *letter = (char)(*letter >= 'A' && *letter <= 'Z' ? *letter - 'A' + 'a' : *letter);
  }
  return name;
}

/// The extension, or one word for all of audio.
static Name kind_of(const char* name) {
  static const char* const audio[] = {"aif", "aifc", "aiff", "amb", "au",   "caf",  "flac", "irs",
                                      "m4a", "mp3",  "oga",  "ogg", "opus", "rf64", "w64",  "wv"};
  const char* point = strrchr(name, '.');
  const Name extension = lower_case(point ? point + 1 : "");
  for (size_t i = 0; i < sizeof(audio) / sizeof(*audio); ++i) {
    if (!strcmp(extension.text, audio[i])) {
      return name_of("wav");
    }
  }
  return extension;
}

/// "Hall 2" comes before "hall 10".
static bool comes_before(const char* a, const char* b, int direction) {
  const int order = strverscmp(lower_case(a).text, lower_case(b).text);
  return direction * (order ? order : strverscmp(a, b)) < 0;
}

static bool is_regular(DIR* folder, const struct dirent* entry) {
  struct stat status;
  return entry->d_type == DT_REG ||
         (!fstatat(dirfd(folder), entry->d_name, &status, 0) && S_ISREG(status.st_mode));
}

/// Empty if there is none.
static Name next_name(DIR* folder, const char* name, int direction) {
  Name first = {""};
  Name next = {""};
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream.
  for (const struct dirent* entry = NULL; (entry = readdir(folder));) {
    const char* other = entry->d_name;
    if (*other != '.' && strcmp(other, name) != 0 && !strcmp(kind_of(other).text, kind_of(name).text) &&
        is_regular(folder, entry)) {
      Name* best = comes_before(name, other, direction) ? &next : &first;
      *best = !*best->text || comes_before(other, best->text, direction) ? name_of(other) : *best;
    }
  }
  return *next.text ? next : first;
}

static char* neighbour_as_written(const char* path, int direction) {
  const char* slash = strrchr(path, '/');
  char* prefix = slash ? strndup(path, (size_t)(slash + 1 - path)) : NULL;
  DIR* folder = prefix ? opendir(prefix) : NULL;
  char* found = NULL;
  if (folder) {
    const Name name = next_name(folder, slash + 1, direction);
    found = *name.text && asprintf(&found, "%s%s", prefix, name.text) >= 0 ? found : NULL;
    closedir(folder);
  }
  free(prefix);
  return found;
}

char* folder_neighbour(const char* path, int direction) {
  char* found = neighbour_as_written(path, direction);
  // A host saves a lone link to the file beside the project, and restores that.
  char* target = found ? NULL : realpath(path, NULL);
  if (target) {
    found = neighbour_as_written(target, direction);
    free(target);
  }
  return found;
}

static bool is_this_machine(const char* host, size_t length) {
  char own[HOST_NAME_MAX + 1] = "";
  gethostname(own, HOST_NAME_MAX);
  return !length || (length == strlen("localhost") && !strncmp(host, "localhost", length)) ||
         (length == strlen(own) && !strncmp(host, own, length));
}

/// In place. Returns false for a NUL, which no path holds.
static bool decode_percents(char* text) {
  char* to = text;
  for (const char* from = text; *from; ++to) {
    if (*from == '%' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2])) {
      *to = (char)strtol((char[]){from[1], from[2], '\0'}, NULL, 16);
      from += 3;
    } else {
      *to = *from++;
    }
    if (!*to) {
      return false;
    }
  }
  *to = '\0';
  return true;
}

char* folder_path_of_uris(const char* list) {
  while (*list == '#') {
    list += strcspn(list, "\r\n");
    list += strspn(list, "\r\n");
  }
  if (strncmp(list, FILE_SCHEME, strlen(FILE_SCHEME)) != 0) {
    return NULL;
  }
  list += strlen(FILE_SCHEME);
  if (!strncmp(list, "//", 2)) {
    const size_t length = strcspn(list + 2, "/\r\n");
    list = is_this_machine(list + 2, length) ? list + 2 + length : "";
  }
  char* path = *list == '/' ? strndup(list, strcspn(list, "\r\n")) : NULL;
  if (path && !decode_percents(path)) {
    free(path);
    return NULL;
  }
  return path;
}
