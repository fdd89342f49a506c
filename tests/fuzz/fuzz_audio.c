// Audio files: the containers and tags that we parse, as the command reads them and carries them into an
// output. FFmpeg is left out.
//
// Input: a byte of the flags below, a byte for the output's format, and the file.

#include "plugin/files/audio/encodings.h"
#include "tests/fuzz/support/fuzz.h"
#include "tools/cli/audio/bytes.h"
#include "tools/cli/audio/chunk_copy.h"
#include "tools/cli/audio/formats.h"
#include "tools/cli/audio/tags.h"
#include "tools/cli/audio/writer.h"

#include <ogg/ogg.h>

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define INPUT "input"
#define OUTPUT "output"

enum { SALVAGES = 1, IS_PIPED = 2, SEEKS = 4, WRITES = 8, TO_MONO = 16, IS_EXCERPT = 32, MENDS_OGG = 64 };

/// A few bytes of FLAC can stand for hours.
enum { MOST_SAMPLES = 1 << 15, OGG_HEADER_SIZE = 27 };

typedef struct {
  Reader* reader;
  int64_t frames; ///< -1 if it is refused
  bool is_whole;  ///< It fitted into `samples`
  float samples[MOST_SAMPLES];
} Reading;

const char* __wrap_media_absence(void) {
  return "it is not fuzzed";
}

/// libsndfile loses this when it refuses the headers of Vorbis.
const char* __lsan_default_suppressions(void) {
  return "leak:vorbis_info_init";
}

static bool has_warned_of_tags;

void __wrap_console_warn(const char* format, ...) {
  has_warned_of_tags = has_warned_of_tags || strstr(format, "only the usual tags");
}

/// Otherwise nearly every change would end at a page's checksum.
static void mend_ogg(uint8_t* bytes, size_t size) {
  const uint8_t* end = bytes + size;
  for (uint8_t* at = bytes; (at = memmem(at, (size_t)(end - at), "OggS", 4)) && end - at > OGG_HEADER_SIZE;
       ++at) {
    ogg_page page = {at, OGG_HEADER_SIZE + at[OGG_HEADER_SIZE - 1], NULL, 0};
    for (long i = OGG_HEADER_SIZE; i < page.header_len && i < end - at; ++i) {
      page.body_len += at[i];
    }
    if (page.header_len + page.body_len <= end - at) {
      page.body = at + page.header_len;
      ogg_page_checksum_set(&page);
    }
  }
}

/// The reader takes standard input for a pipe if it does not stand at its start.
static void pipe_in(Input file) {
  const int fd = io_memory_file();
  REQUIRE(io_write(fd, 1, file.bytes, file.size) && lseek(fd, 1, SEEK_SET) == 1 &&
          dup2(fd, STDIN_FILENO) == 0);
  close(fd);
}

static void read_from(Reading* reading, const char* path, bool salvages) {
  HostError error = {""};
  Reader* reader = reading->reader = reader_open(path, (ReaderOptions){.salvages = salvages}, &error);
  reading->frames = -1;
  if (reader) {
    REQUIRE(reader->info.channels >= 1 && reader->info.samplerate >= 1 && reader->info.frames >= 0);
    const int64_t most = MOST_SAMPLES / reader->info.channels;
    reading->frames = reader_read(reader, reading->samples, (size_t)most, &error);
    reading->is_whole = reading->frames < most;
  }
  REQUIRE(reading->frames >= 0 || *error.message);
  REQUIRE(!strstr(error.message, "out of memory"));
}

static bool have_same_samples(const Reading* a, int64_t from, const Reading* b) {
  const int64_t channels = a->reader->info.channels;
  return a->frames - from == b->frames && channels == b->reader->info.channels &&
         memcmp(a->samples + from * channels, b->samples, (size_t)(b->frames * channels) * sizeof(float)) ==
             0;
}

static void require_seeking_back(const Reading* first, Reading* again) {
  const int64_t middle = first->frames / 2;
  again->reader = first->reader;
  REQUIRE(reader_seek(again->reader, middle, NULL));
  again->frames = reader_read(again->reader, again->samples, (size_t)(first->frames - middle), NULL);
  REQUIRE(have_same_samples(first, middle, again));
}

static bool write_to(const Target* target, const Reading* source, HostError* error) {
  Writer* writer = writer_open(OUTPUT, target, error);
  const bool is_written = writer && writer_start(writer, source->frames, error) &&
                          writer_write(writer, source->samples, (size_t)source->frames, error) &&
                          writer_finish(writer, error);
  writer_free(writer);
  return is_written;
}

/// Those of a file that changes its rate or channels lie between the steps.
static void require_nearest_samples(const Reading* source, const Reading* copy, int bits) {
  for (int64_t i = 0; i < source->frames * source->reader->info.channels; ++i) {
    const float own = source->samples[i];
    REQUIRE(bits ? fabsf(copy->samples[i] - fmaxf(-1, fminf(own, 1))) <= ldexpf(1, 1 - bits)
                 : copy->samples[i] == own || isnan(own));
  }
}

/// RF64 counts their padding.
static void require_same_tags(const Form* source, const Form* copy) {
  Chunk copied = {0};
  for (Chunk chunk = {0}; form_next(source, &chunk);) {
    while (chunk_is_tag(&chunk)) {
      REQUIRE(form_next(copy, &copied));
      if (strcmp(copied.id, chunk.id) == 0 && (copied.size + 1) / 2 == (chunk.size + 1) / 2) {
        break;
      }
    }
  }
}

/// libsndfile refuses a valid WAV whose first samples spell the start of an Ogg or WavPack stream.
static bool output_seems_wrapped(void) {
  const int fd = open(OUTPUT, O_RDONLY);
  char start[CHUNK_ID_SIZE];
  const int64_t at = form_read(fd, true).audio.start;
  const bool seems = at > 0 && io_peek(fd, at, start, sizeof start) &&
                     (!memcmp(start, "OggS", sizeof start) || !memcmp(start, "wvpk", sizeof start));
  close(fd);
  return seems;
}

/// An output that is said to be written can be read, and has the input's length. In the input's own format it
/// has its samples and tags too.
static void require_faithful_copy(const Target* target, const Reading* source, Reading* copy) {
  const bool is_empty_opus =
      source->frames == 0 && (target->info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_OPUS;
  if (is_empty_opus || output_seems_wrapped()) { // libsndfile opens neither.
    return;
  }
  read_from(copy, OUTPUT, false);
  REQUIRE(copy->frames >= 0 && copy->reader->info.channels == target->info.channels);
  const int format = target->info.format;
  if (format_sample_size(format) > 0) {
    REQUIRE(copy->frames == source->frames);
    if (format == source->reader->info.format && !target_is_reshaped(target)) {
      require_nearest_samples(source, copy, format_bits(format));
    }
  }
  if (source->reader->file.input.form.kind != FORM_NONE && tags_fit(target, format) && !has_warned_of_tags &&
      !target_is_reshaped(target)) {
    require_same_tags(&source->reader->file.input.form, &copy->reader->file.input.form);
  }
  reader_close(copy->reader);
}

static void try_writing(const Reading* source, unsigned flags, const char* extension, Reading* copy) {
  Target target = {.name = OUTPUT,
                   .source = source->reader,
                   .wish = {.container = format_find_container(extension, NULL),
                            .is_mono = flags & TO_MONO,
                            .excerpt = {flags & IS_EXCERPT ? 1.0 : 0.0, INFINITY}}};
  HostError error = {""};
  unlink(OUTPUT);
  has_warned_of_tags = false;
  if (format_choose(&target, &error) && write_to(&target, source, &error)) {
    require_faithful_copy(&target, source, copy);
  } else {
    REQUIRE(*error.message && access(OUTPUT, F_OK) != 0);
  }
}

void fuzz_one(Input input) {
  static const char* const extensions[] = {"", "wav", "flac", "aiff", "caf", "rf64", "mp3", "ogg"};
  static Reading first;
  static Reading second;
  const unsigned flags = take_byte(&input);
  const char* extension = TAKE_ONE_OF(&input, extensions);
  uint8_t* bytes = copy_bytes(input);
  if (flags & MENDS_OGG) {
    mend_ogg(bytes, input.size);
  }
  scratch_write(INPUT, (Input){bytes, input.size});
  pipe_in((Input){bytes, input.size});
  free(bytes);

  read_from(&first, flags & IS_PIPED ? "-" : INPUT, flags & SALVAGES);
  if (first.frames >= 0 && flags & SEEKS && !first.reader->is_stream) {
    require_seeking_back(&first, &second);
  }
  if (first.frames >= 0 && first.is_whole && flags & WRITES) {
    try_writing(&first, flags, extension, &second);
  }
  reader_close(first.reader);
}
