#include "tools/cli/media/library.h"

#include "tools/cli/media/presence.h"
#include "tools/cli/symbols.h"

#include <pthread.h>

enum { IO_BUFFER_SIZE = 65536, REASON_SIZE = 512 };

MediaLibrary av;

static char absence[REASON_SIZE];

static void load(void) {
  // It brings libavcodec and libavutil with it.
  void* library = dlopen("libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR), RTLD_LAZY);
  bool is_whole = library != NULL;
#define MEDIA_FIND(name) is_whole = is_whole && symbol_find(library, #name, &av.name);
  MEDIA_FUNCTIONS(MEDIA_FIND)
  if (is_whole) {
    av.av_log_set_level(AV_LOG_QUIET);
  } else {
    snprintf(absence, sizeof absence, "it cannot be loaded (%s)", dlerror());
  }
}

const char* media_absence(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  return *absence ? absence : NULL;
}

bool media_check(int status, HostError* error) {
  char reason[AV_ERROR_MAX_STRING_SIZE] = HOST_OUT_OF_MEMORY;
  if (status < 0 && status != AVERROR(ENOMEM)) {
    av.av_strerror(status, reason, sizeof reason);
  }
  return status >= 0 || HOST_FAIL(error, "%s", reason);
}

static int read_bytes(void* handle, uint8_t* bytes, int size) {
  Span* span = handle;
  const int count = (int)span_read(span, bytes, size);
  return count > 0 ? count : span->error ? AVERROR(span->error) : AVERROR_EOF;
}

#if LIBAVFORMAT_VERSION_MAJOR < 61
typedef uint8_t Written;
#else
typedef const uint8_t Written;
#endif

static int write_bytes(void* handle, Written* bytes, int size) {
  Span* span = handle;
  return span_write(span, bytes, size) == size ? size : AVERROR(span->error);
}

static int64_t seek_bytes(void* handle, int64_t offset, int whence) {
  Span* span = handle;
  return whence & AVSEEK_SIZE ? span->length : span_seek(span, offset, whence & ~AVSEEK_FORCE);
}

AVIOContext* media_io_new(Span* span, bool writes) {
  uint8_t* buffer = av.av_malloc(IO_BUFFER_SIZE);
  AVIOContext* io = buffer ? av.avio_alloc_context(buffer, IO_BUFFER_SIZE, writes, span, read_bytes,
                                                   write_bytes, seek_bytes)
                           : NULL;
  if (!io) {
    av.av_free(buffer);
  }
  return io;
}

void media_io_free(AVIOContext* io) {
  if (io) {
    av.av_free(io->buffer);
    av.avio_context_free(&io);
  }
}
