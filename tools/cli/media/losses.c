#include "tools/cli/media/losses.h"

#include "tools/cli/console.h"
#include "tools/cli/media/metadata.h"

#include <stdarg.h>

enum { LIST_SIZE = 512 };

__attribute__((format(printf, 2, 3))) static void append(char list[LIST_SIZE], const char* format, ...) {
  size_t used = strlen(list);
  used += (size_t)snprintf(list + used, LIST_SIZE - used, "%s", used && used + 2 < LIST_SIZE ? ", " : "");
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(list + used, LIST_SIZE - used, format, arguments);
  va_end(arguments);
}

static void append_count(char list[LIST_SIZE], int count, const char* noun) {
  if (count > 0) {
    append(list, "%d %s%s", count, noun, count == 1 ? "" : "s");
  }
}

/// Formats have their own names for the same tag.
static bool has_tag(const AVDictionary* tags, const AVDictionaryEntry* wanted) {
  for (const AVDictionaryEntry* tag = NULL; (tag = av.av_dict_get(tags, "", tag, AV_DICT_IGNORE_SUFFIX));) {
    if (strcmp(tag->value, wanted->value) == 0) {
      return true;
    }
  }
  return av.av_dict_get(tags, wanted->key, NULL, 0) != NULL;
}

static void list_tags(const Demuxer* source, const Demuxer* output, char list[LIST_SIZE]) {
  AVDictionary* old = metadata_collect(source);
  AVDictionary* new = metadata_collect(output);
  for (const AVDictionaryEntry* tag = NULL; (tag = av.av_dict_get(old, "", tag, AV_DICT_IGNORE_SUFFIX));) {
    if (!has_tag(new, tag)) {
      append(list, "the tag '%s'", tag->key);
    }
  }
  av.av_dict_free(&old);
  av.av_dict_free(&new);
}

static int count_covers(const Demuxer* file) {
  int count = 0;
  for (unsigned i = 0; file->format && i < file->format->nb_streams; ++i) {
    count += stream_is_cover(file->format->streams[i]);
  }
  return count;
}

/// MP4 keeps chapters and a time code in tracks too, which are written anew.
static int count_data(const Demuxer* file) {
  int count = 0;
  for (unsigned i = 0; file->format && i < file->format->nb_streams; ++i) {
    const AVStream* stream = file->format->streams[i];
    count += stream->codecpar->codec_type == AVMEDIA_TYPE_DATA && stream->discard != AVDISCARD_ALL &&
             stream->codecpar->codec_tag != MKTAG('t', 'm', 'c', 'd');
  }
  return count;
}

static void list_tracks(const Target* target, const Demuxer* source, const Demuxer* output,
                        char list[LIST_SIZE]) {
  static const struct {
    enum AVMediaType type;
    const char* noun;
  } kinds[] = {{AVMEDIA_TYPE_VIDEO, "video track"},
               {AVMEDIA_TYPE_AUDIO, "other sound track"},
               {AVMEDIA_TYPE_SUBTITLE, "subtitle track"},
               {AVMEDIA_TYPE_ATTACHMENT, "attached file"}};
  for (size_t i = 0; i < sizeof kinds / sizeof *kinds; ++i) {
    const int kept = FFMAX(demuxer_count(output, kinds[i].type), kinds[i].type == AVMEDIA_TYPE_AUDIO);
    append_count(list, demuxer_count(source, kinds[i].type) - kept, kinds[i].noun);
  }
  append_count(list, count_data(source) - count_data(output), "data track");
  append_count(list, count_covers(source) - count_covers(output), "cover");
  int chapters = output->format ? -(int)output->format->nb_chapters : 0;
  for (unsigned i = 0; i < source->format->nb_chapters; ++i) {
    chapters += metadata_place_chapter(source->format->chapters[i], target->wish.excerpt, &(Stretch){0});
  }
  append_count(list, chapters, "chapter");
}

void media_warn_of_losses(const Target* target, int fd) {
  Demuxer source;
  Demuxer output;
  demuxer_open(&source, target->source->fd, target->source->file.input.track);
  demuxer_open(&output, fd, target->source->file.input.track);
  char list[LIST_SIZE] = "";
  if (source.format) {
    list_tracks(target, &source, &output, list);
    list_tags(&source, &output, list);
  }
  if (*list) {
    console_warn("%s leaves out, of %s: %s", target->name, target->source->name, list);
  }
  if (source.format && output.format && source.sound && output.sound && target->codec &&
      !target->wish.bit_rate && !target->wish.samples &&
      strcmp(source.format->iformat->name, output.format->iformat->name) == 0 &&
      !demuxer_is(&source, "ogg") && (int)source.sound->codecpar->codec_id != target->codec) {
    console_warn("%s has its sound as %s, not %s", target->name, av.avcodec_get_name(target->codec),
                 av.avcodec_get_name(source.sound->codecpar->codec_id));
  }
  demuxer_close(&source);
  demuxer_close(&output);
}
