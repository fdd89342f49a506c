// Copies a source's picture, other tracks and covers beside the new sound, packet for packet.

#ifndef TWIDDLE_CLI_MEDIA_TRACKS_H
#define TWIDDLE_CLI_MEDIA_TRACKS_H

#include "tools/cli/audio/target.h"
#include "tools/cli/media/demuxer.h"

/// Start with all zeros.
typedef struct {
  AVStream* sound; ///< The new one
  double origin;   ///< The source's time at the output's zero, in seconds
  double start;    ///< The output's time of the first new sample

  // Private
  Demuxer* source;
  AVFormatContext* output;
  AVStream** copies; ///< By the source's index, with NULL for what is left out
  int count;         ///< A broadcast may bring more streams later
  AVPacket* packet;
  double end;   ///< In the output's time
  double clock; ///< How far the source has been copied
  bool is_excerpt;
} Tracks;

bool muxer_holds(const AVOutputFormat* muxer, enum AVCodecID codec);

/// MP4, M4A and their kin.
bool muxer_is_mov(const AVOutputFormat* muxer);

/// The samples to add to a track's times. Before FFmpeg 6, Matroska states the delay of Opus, which players
/// take off, but does not add it.
int muxer_unstated_delay(const AVOutputFormat* muxer, enum AVCodecID codec, int delay);

/// Adds the streams to the output, in the source's order. These return FFmpeg's status.
int tracks_add(Tracks* tracks, const Target* target, Demuxer* source, bool wants_covers,
               AVFormatContext* output);

/// Once the header is written.
int tracks_write_covers(Tracks* tracks);

/// Copies packets up to a time of the output, which may be INFINITY.
int tracks_advance(Tracks* tracks, double time);

void tracks_free(Tracks* tracks);

#endif
