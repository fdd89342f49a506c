// Stands for this folder in a build without FFmpeg's headers. Callers ask media_absence() first, so nothing
// here is reached that would have work to do.

#include "tools/cli/media/codec.h"
#include "tools/cli/media/decoder.h"
#include "tools/cli/media/encoder.h"
#include "tools/cli/media/losses.h"
#include "tools/cli/media/presence.h"
#include "tools/cli/media/tags.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters)

const char* media_absence(void) {
  return "this build lacks it: run ./waf setup, and build again";
}

bool media_decoder_open(const AudioInput* input, AudioDecoder** decoder, AudioFault* fault) {
  return false;
}

bool media_own_container(const Reader* source, Container* container) {
  return false;
}

bool media_choose(Target* target, HostError* error) {
  return false;
}

MediaEncoder* media_encoder_open(const Target* target, bool wants_tags, Span* span, HostError* error) {
  return NULL;
}

bool media_encoder_write(MediaEncoder* encoder, const float* samples, size_t frames, HostError* error) {
  return false;
}

bool media_encoder_finish(MediaEncoder* encoder, HostError* error) {
  return false;
}

void media_encoder_free(MediaEncoder* encoder) {}

void media_warn_of_losses(const Target* target, int fd) {}

MediaTags* media_tags_read(const Reader* source) {
  return NULL;
}

const char* media_tags_get(const MediaTags* tags, const char* key) {
  return NULL;
}

void media_tags_free(MediaTags* tags) {}

// NOLINTEND(misc-unused-parameters)
