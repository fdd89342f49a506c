// The parts of a path.

#ifndef TWIDDLE_CLI_PATH_H
#define TWIDDLE_CLI_PATH_H

/// Its last part.
const char* path_file(const char* path);

/// What follows the last dot of that part, or "".
const char* path_extension(const char* path);

#endif
