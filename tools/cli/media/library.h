// FFmpeg's functions, as `av.avcodec_open2`, once media_absence() has loaded them.

#ifndef TWIDDLE_CLI_MEDIA_LIBRARY_H
#define TWIDDLE_CLI_MEDIA_LIBRARY_H

#include "plugin/files/audio/io.h"
#include "tools/host/error.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/base64.h>

/// Later versions keep a stream's side data, such as a phone's rotation, among its codec's parameters.
#define HAS_STREAM_SIDE_DATA (LIBAVFORMAT_VERSION_INT < AV_VERSION_INT(60, 15, 100))
#if HAS_STREAM_SIDE_DATA
#  define OLD_MEDIA_FUNCTIONS(X) X(av_stream_new_side_data)
#else
#  define OLD_MEDIA_FUNCTIONS(X)
#endif

// clang-format off
#define MEDIA_FUNCTIONS(X) \
  X(av_base64_encode) X(av_channel_layout_standard) X(av_codec_get_id) X(av_dict_copy) X(av_dict_free) \
  X(av_dict_get) X(av_dict_set) X(av_dict_set_int) X(av_dynarray_add_nofree) X(av_frame_alloc) \
  X(av_frame_free) X(av_frame_get_buffer) X(av_frame_make_writable) X(av_free) X(av_get_bits_per_sample) \
  X(av_get_packed_sample_fmt) X(av_guess_format) X(av_interleaved_write_frame) X(av_log_set_level) \
  X(av_malloc) X(av_mallocz) X(av_packet_alloc) X(av_packet_free) X(av_packet_ref) X(av_packet_rescale_ts) \
  X(av_packet_unref) X(av_read_frame) X(av_rescale_q) X(av_sample_fmt_is_planar) X(av_seek_frame) \
  X(av_strerror) X(av_write_trailer) X(avcodec_alloc_context3) X(avcodec_descriptor_get) \
  X(avcodec_find_decoder) X(avcodec_find_encoder) X(avcodec_free_context) X(avcodec_get_name) \
  X(avcodec_open2) X(avcodec_parameters_copy) X(avcodec_parameters_from_context) \
  X(avcodec_parameters_to_context) X(avcodec_receive_frame) X(avcodec_receive_packet) \
  X(avcodec_send_frame) X(avcodec_send_packet) X(avformat_alloc_context) X(avformat_alloc_output_context2) \
  X(avformat_close_input) X(avformat_find_stream_info) X(avformat_free_context) X(avformat_new_stream) \
  X(avformat_open_input) X(avformat_query_codec) X(avformat_write_header) X(avio_alloc_context) \
  X(avio_context_free) X(avio_flush) \
  OLD_MEDIA_FUNCTIONS(X)
// clang-format on

#define MEDIA_MEMBER(name) __typeof__(name)*(name);

typedef struct {
  MEDIA_FUNCTIONS(MEDIA_MEMBER)
} MediaLibrary;

extern MediaLibrary av;

/// Returns whether a status is no error, and else explains it.
bool media_check(int status, HostError* error);

/// FFmpeg's view of a span, which must outlive it. Returns NULL if memory runs out.
AVIOContext* media_io_new(Span* span, bool writes);

/// Takes NULL too.
void media_io_free(AVIOContext* io);

static inline bool stream_is_cover(const AVStream* stream) {
  return stream->disposition & AV_DISPOSITION_ATTACHED_PIC;
}

#endif
