#include "tools/cli/path.h"

#include <string.h>

const char* path_file(const char* path) {
  const char* slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

const char* path_extension(const char* path) {
  const char* dot = strrchr(path, '.');
  return dot && !strchr(dot, '/') ? dot + 1 : "";
}
