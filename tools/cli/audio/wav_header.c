#include "tools/cli/audio/wav_header.h"

#include "plugin/files/audio/encodings.h"
#include "tools/cli/audio/bytes.h"
#include "tools/cli/audio/chunk_copy.h"
#include "tools/cli/audio/tags.h"
#include "tools/cli/console.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum {
  SIZE_BYTES = 4,
  WIDE_SIZE_BYTES = 8,
  TRIAL_FRAMES = 64,
  AT_MASK = 20,
  EXTENSIBLE_SIZE = 40,
  FACT_CHUNK_SIZE = CHUNK_HEADER_SIZE + SIZE_BYTES
};

/// Has libsndfile write a file with no samples, to borrow its chunks.
static bool write_model(const Target* target, bool fits, int fd) {
  Span span = {.fd = fd};
  SF_INFO info = target->info;
  int cause = 0;
  SNDFILE* file = span_open(&span, SFM_WRITE, &info, &cause);
  if (file) {
    if (target->source->file.decoder->is_ambisonic && !target->wish.is_mono) {
      sf_command(file, SFC_WAVEX_SET_AMBISONIC, NULL, SF_AMBISONIC_B_FORMAT);
    }
    if (!fits) {
      tags_translate(target, file);
    }
    sf_close(file);
  }
  errno = span.error ? span.error : cause == -ENOMEM ? ENOMEM : EINVAL;
  return file && !span.error;
}

/// libsndfile makes up speakers for channels that have none.
static bool correct_mask(const Target* target, const Form* model, const Chunk* format) {
  uint32_t mask = 0;
  for (size_t channel = 0; channel < (size_t)target->info.channels; ++channel) {
    mask |= speakers_bit(&target->source->file.decoder->speakers, channel);
  }
  unsigned char bytes[SIZE_BYTES];
  store_little(bytes, sizeof bytes, mask);
  const bool is_plain = target->wish.is_mono || (mask == 0 && target->info.channels <= 2);
  return is_plain || format->size < EXTENSIBLE_SIZE ||
         io_write(model->fd, format->start + AT_MASK, bytes, sizeof bytes);
}

/// Not if they were stored with spare bytes, or if the chunk contradicts itself and their size was guessed.
static bool describes_samples(const Form* form, const SF_INFO* info) {
  const WavFormat format = form_wav_format(form);
  const int64_t size = (int64_t)format_sample_size(info->format);
  return format.sample_size == size && format.frame_size == size * info->channels;
}

/// The source's tags are copied if `fits`, and else translated.
static bool collect_chunks(const Target* target, bool fits, int to) {
  const Reader* source = target->source;
  const bool keeps_format = fits && describes_samples(&source->file.input.form, &target->info) &&
                            !target_is_reshaped(target) &&
                            ((source->info.format ^ target->info.format) & SF_FORMAT_SUBMASK) == 0;
  const int fd = io_memory_file();
  bool ok = fd >= 0 && (keeps_format || write_model(target, fits, fd));
  const Form model = keeps_format ? source->file.input.form : form_read(fd, true);
  Chunk format;
  ok = ok && form_find(&model, "fmt ", &format) && (keeps_format || correct_mask(target, &model, &format)) &&
       form_copy_chunk(&model, &format, to) &&
       (fits ? tags_copy_chunks(target, to) : form_copy_tags(&model, to));
  io_close(fd);
  return ok;
}

static int64_t header_size(const WavHeader* header) {
  return FORM_HEADER_SIZE + (header->has_room ? CHUNK_HEADER_SIZE + DS64_SIZE : 0) + io_size(header->chunks) +
         (header->has_fact ? FACT_CHUNK_SIZE : 0) + CHUNK_HEADER_SIZE;
}

/// What the outer chunk holds.
static int64_t form_size(const WavHeader* header, int64_t frames) {
  const int64_t audio = frames * header->frame_size;
  return header_size(header) + audio + audio % 2 - CHUNK_HEADER_SIZE;
}

static bool is_unreadable(const WavHeader* header, int64_t frames) {
  const int fd = io_memory_file();
  Span span = {.fd = fd, .length = form_size(header, frames) + CHUNK_HEADER_SIZE};
  int cause = 0;
  const bool is_made = fd >= 0 && wav_header_write(header, frames, fd) && ftruncate(fd, span.length) == 0;
  SNDFILE* file = is_made ? span_open(&span, SFM_READ, &(SF_INFO){0}, &cause) : NULL;
  if (file) {
    sf_close(file);
  }
  io_close(fd);
  return cause > 0;
}

/// A damaged tag that did no harm after the source's audio may lead readers astray before the output's: into
/// the audio, or past the end of a short file.
static bool hides_audio(const WavHeader* header) {
  return is_unreadable(header, 0) || is_unreadable(header, TRIAL_FRAMES);
}

bool wav_header_init(WavHeader* header, const Target* target, int64_t frames) {
  const SF_INFO* info = &target->info;
  *header = (WavHeader){.chunks = io_memory_file(),
                        .frame_size = info->channels * (int64_t)format_sample_size(info->format),
                        .has_fact = format_bits(info->format) != 8 * (int)format_sample_size(info->format),
                        .is_rf64 = (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_RF64};
  const bool fits = tags_fit(target, info->format);
  bool ok = header->chunks >= 0 && collect_chunks(target, fits, header->chunks);
  header->has_room = header->is_rf64 || frames == LENGTH_UNKNOWN || form_size(header, frames) >= UINT32_MAX;
  if (ok && fits && hides_audio(header)) {
    console_warn("%s gets only the usual tags of %s, as others are damaged", target->name,
                 target->source->name);
    wav_header_destroy(header);
    header->chunks = io_memory_file();
    ok = header->chunks >= 0 && collect_chunks(target, false, header->chunks);
  }
  return ok;
}

void wav_header_destroy(WavHeader* header) {
  io_close(header->chunks);
  header->chunks = -1;
}

static bool write_number(int to, size_t size, int64_t value) {
  unsigned char bytes[WIDE_SIZE_BYTES];
  store_little(bytes, size, (uint64_t)value);
  return io_write(to, IO_HERE, bytes, size);
}

static bool write_id(int to, const char* id) {
  return io_write(to, IO_HERE, id, CHUNK_ID_SIZE);
}

static bool write_chunk_header(int to, const char* id, int64_t size) {
  return write_id(to, id) && write_number(to, SIZE_BYTES, size);
}

/// In RF64, libsndfile does not step over the padding of a chunk of odd size, and then finds no audio.
static bool count_padding_as_contents(int chunks) {
  unsigned char bytes[SIZE_BYTES];
  for (int64_t at = CHUNK_ID_SIZE; io_peek(chunks, at, bytes, sizeof bytes);) {
    const uint64_t size = (load_little(bytes, sizeof bytes) + 1) / 2 * 2;
    store_little(bytes, sizeof bytes, size);
    if (!io_write(chunks, at, bytes, sizeof bytes)) {
      return false;
    }
    at += CHUNK_HEADER_SIZE + (int64_t)size;
  }
  return true;
}

bool wav_header_write(const WavHeader* header, int64_t frames, int to) {
  const bool is_known = frames != LENGTH_UNKNOWN;
  const int64_t form = is_known ? form_size(header, frames) : 0;
  const int64_t audio = is_known ? frames * header->frame_size : 0;
  const bool is_wide = is_known && (header->is_rf64 || form >= UINT32_MAX);
  const bool is_narrow = is_known && !is_wide;
  bool ok = write_chunk_header(to, is_wide ? "RF64" : "RIFF", is_narrow ? form : UINT32_MAX) &&
            write_id(to, "WAVE");
  if (header->has_room) {
    ok = ok && write_chunk_header(to, is_wide ? "ds64" : "JUNK", DS64_SIZE) &&
         write_number(to, WIDE_SIZE_BYTES, is_wide ? form : 0) &&
         write_number(to, WIDE_SIZE_BYTES, is_wide ? audio : 0) &&
         write_number(to, WIDE_SIZE_BYTES, is_wide ? frames : 0) && write_number(to, SIZE_BYTES, 0);
  }
  ok = ok && (!is_wide || count_padding_as_contents(header->chunks)) &&
       io_copy(header->chunks, 0, LENGTH_UNKNOWN, to);
  if (header->has_fact) {
    ok = ok && write_chunk_header(to, "fact", SIZE_BYTES) &&
         write_number(to, SIZE_BYTES, is_narrow ? frames : UINT32_MAX);
  }
  return ok && write_chunk_header(to, "data", is_narrow ? audio : UINT32_MAX);
}
