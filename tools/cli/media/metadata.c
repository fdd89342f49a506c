#include "tools/cli/media/metadata.h"

#include "tools/cli/audio/bytes.h"
#include "tools/cli/console.h"
#include "tools/cli/media/tags.h"
#include "tools/cli/utf8.h"

#include <strings.h>

enum { TEXT_SIZE = 48, MILLISECONDS = 1000, FRONT_COVER = 3, PICTURE_NUMBERS = 8 };

static bool is_about_encoding(const char* key) {
  static const char* const starts[] = {"encoder",       "major_brand",  "minor_version", "compatible_brands",
                                       "vendor_id",     "iTunSMPB",     "DURATION",      "BPS",
                                       "NUMBER_OF_",    "_STATISTICS_", "TLEN",          FLAC_MASK_KEY,
                                       "time_reference"};
  for (size_t i = 0; i < sizeof starts / sizeof *starts; ++i) {
    if (strncasecmp(key, starts[i], strlen(starts[i])) == 0) {
      return true;
    }
  }
  return false;
}

static void copy_tags(AVDictionary** to, const AVDictionary* from) {
  for (const AVDictionaryEntry* tag = NULL; (tag = av.av_dict_get(from, "", tag, AV_DICT_IGNORE_SUFFIX));) {
    if (!is_about_encoding(tag->key) && *tag->value) {
      av.av_dict_set(to, tag->key, tag->value, 0);
    }
  }
}

AVDictionary* metadata_collect(const Demuxer* source) {
  AVDictionary* tags = NULL;
  if (source->format) {
    copy_tags(&tags, source->format->metadata);
  }
  if (source->sound && demuxer_is(source, "ogg")) { // Its tags belong to a stream.
    copy_tags(&tags, source->sound->metadata);
  }
  return tags;
}

MediaTags* media_tags_read(const Reader* source) {
  Demuxer demuxer;
  demuxer_open(&demuxer, source->fd, source->file.input.track);
  AVDictionary* tags = metadata_collect(&demuxer);
  demuxer_close(&demuxer);
  return tags;
}

const char* media_tags_get(const MediaTags* tags, const char* key) {
  const AVDictionaryEntry* tag = tags ? av.av_dict_get(tags, key, NULL, 0) : NULL;
  return tag ? tag->value : NULL;
}

void media_tags_free(MediaTags* tags) {
  if (tags) {
    av.av_dict_free(&tags);
  }
}

bool metadata_place_chapter(const AVChapter* chapter, Stretch stretch, Stretch* placed) {
  const double start = (double)chapter->start * av_q2d(chapter->time_base);
  const double end = fmax(start, (double)chapter->end * av_q2d(chapter->time_base));
  *placed = (Stretch){fmax(start - stretch.start, 0), fmin(end, stretch.end) - stretch.start};
  return start < stretch.end && (end > stretch.start || start >= stretch.start);
}

/// FFmpeg writes no chapters into FLAC, and in Ogg rounds their seconds wrongly.
static int add_chapter_comments(AVDictionary** tags, int number, double start, const char* title) {
  const long long time = llround(start * MILLISECONDS);
  const long long seconds = time / MILLISECONDS;
  char key[TEXT_SIZE];
  char text[TEXT_SIZE];
  snprintf(key, sizeof key, "CHAPTER%03d", number);
  snprintf(text, sizeof text, "%02lld:%02lld:%02lld.%03lld", seconds / 3600, seconds / 60 % 60, seconds % 60,
           time % MILLISECONDS);
  const int status = av.av_dict_set(tags, key, text, 0);
  snprintf(key, sizeof key, "CHAPTER%03dNAME", number);
  return status < 0 ? status : av.av_dict_set(tags, key, title, 0);
}

static int add_chapter(AVFormatContext* output, const AVChapter* old, Stretch times) {
  AVChapter* chapter = av.av_mallocz(sizeof *chapter);
  if (!chapter || av.av_dynarray_add_nofree(&output->chapters, (int*)&output->nb_chapters, chapter) < 0) {
    av.av_free(chapter);
    return AVERROR(ENOMEM);
  }
  *chapter = (AVChapter){.id = output->nb_chapters,
                         .time_base = {1, MILLISECONDS},
                         .start = llround(times.start * MILLISECONDS),
                         .end = llround(times.end * MILLISECONDS)};
  return av.av_dict_copy(&chapter->metadata, old->metadata, 0);
}

/// Ogg keeps a cover as a comment that holds FLAC's picture block, in Base64.
static int add_cover_comment(AVDictionary** tags, const AVStream* cover) {
  const char* type = cover->codecpar->codec_id == AV_CODEC_ID_PNG ? "image/png" : "image/jpeg";
  const AVPacket* picture = &cover->attached_pic;
  const size_t word = sizeof(uint32_t);
  const size_t head = PICTURE_NUMBERS * word + strlen(type);
  const size_t size = head + (size_t)picture->size;
  unsigned char* block = calloc(1, size + AV_BASE64_SIZE(size));
  if (!block) {
    return AVERROR(ENOMEM);
  }
  // Its kind and media type; then no description, size, depth or palette; then its bytes.
  store_big(block, word, FRONT_COVER);
  store_big(block + word, word, strlen(type));
  memcpy(block + 2 * word, type, strlen(type) + 1);
  store_big(block + head - word, word, (uint64_t)picture->size);
  memcpy(block + head, picture->data, (size_t)picture->size);
  char* text = av.av_base64_encode((char*)block + size, (int)AV_BASE64_SIZE(size), block, (int)size);
  const int status = av.av_dict_set(tags, "METADATA_BLOCK_PICTURE", text, AV_DICT_MULTIKEY);
  free(block);
  return status;
}

static int translate_text(const Target* target, const Demuxer* source, AVDictionary** to) {
  AVDictionary* tags = metadata_collect(source);
  bool has_guessed = false;
  int status = 0;
  for (const AVDictionaryEntry* tag = NULL;
       status >= 0 && (tag = av.av_dict_get(tags, "", tag, AV_DICT_IGNORE_SUFFIX));) {
    char* text = utf8_guess(tag->value, &has_guessed);
    status = text ? av.av_dict_set(to, tag->key, text, 0) : AVERROR(ENOMEM);
    free(text);
  }
  av.av_dict_free(&tags);
  if (has_guessed) {
    console_warn("%s: " UTF8_GUESS_WARNING, target->source->name);
  }
  return status;
}

int metadata_translate(const Target* target, const Demuxer* source, const Tracks* tracks,
                       AVFormatContext* output) {
  const bool is_ogg = strcmp(output->oformat->name, "ogg") == 0;
  const bool has_comments = is_ogg || strcmp(output->oformat->name, "flac") == 0;
  AVDictionary** tags = is_ogg ? &tracks->sound->metadata : &output->metadata;
  int status = translate_text(target, source, tags);
  if (!demuxer_is(source, "ogg") && !is_ogg) {
    copy_tags(&tracks->sound->metadata, source->sound->metadata);
  }
  tracks->sound->disposition = source->sound->disposition;
  const Stretch* excerpt = &target->wish.excerpt;
  const Stretch kept = {tracks->origin, tracks->origin + tracks->start + excerpt->end - excerpt->start};
  int number = 0;
  for (unsigned i = 0; status >= 0 && i < source->format->nb_chapters; ++i) {
    const AVChapter* chapter = source->format->chapters[i];
    Stretch times;
    if (metadata_place_chapter(chapter, kept, &times)) {
      status = has_comments ? add_chapter_comments(tags, number++, times.start,
                                                   media_tags_get(chapter->metadata, "title"))
                            : add_chapter(output, chapter, times);
    }
  }
  for (unsigned i = 0; status >= 0 && is_ogg && i < source->format->nb_streams; ++i) {
    const AVStream* stream = source->format->streams[i];
    const enum AVCodecID codec = stream->codecpar->codec_id;
    if (stream_is_cover(stream) && (codec == AV_CODEC_ID_PNG || codec == AV_CODEC_ID_MJPEG)) {
      status = add_cover_comment(tags, stream);
    }
  }
  return status;
}
