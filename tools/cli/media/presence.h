// FFmpeg reads and writes what libsndfile cannot. Its libraries take a tenth of a second to load, so that
// happens only when a file needs them. A build without their headers has absent.c for all of this folder.

#ifndef TWIDDLE_CLI_MEDIA_PRESENCE_H
#define TWIDDLE_CLI_MEDIA_PRESENCE_H

/// Loads FFmpeg. Returns NULL if it is there, and else the reason why not. Only then may the other headers of
/// this folder be used, but for opening a decoder and for freeing NULL.
const char* media_absence(void);

#endif
