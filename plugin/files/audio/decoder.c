#include "plugin/files/audio/decoder.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

void decoder_free(AudioDecoder* decoder) {
  if (!decoder) {
    return;
  }
  if (decoder->destroy) {
    decoder->destroy(decoder);
  }
  if (decoder->header) {
    sf_close(decoder->header);
  }
  free(decoder);
}

bool decoder_forgives(AudioDecoder* decoder, const AudioInput* input, const AudioFault* fault) {
  const bool forgives = input->salvages && fault->kind == AUDIO_CUT;
  if (forgives) {
    snprintf(decoder->note, sizeof decoder->note, "%.200s; the rest was salvaged", fault->reason);
  }
  return forgives;
}

static bool explain_refusal(const AudioInput* input, const Span* span, int cause, AudioFault* fault) {
  if (span->error || cause == -ENOMEM) {
    return audio_fail_errno(fault, span->error ? span->error : ENOMEM);
  }
  if (input->form.kind != FORM_NONE && input->form.audio.start == 0) {
    return audio_fail(fault, AUDIO_DAMAGED, "is truncated or damaged: it ends before its audio begins");
  }
  if (span->guard.has_refused) {
    return audio_fail(fault, AUDIO_FOREIGN, "is damaged: a tag in its LIST chunk has an impossible size");
  }
  if (cause == SF_ERR_UNRECOGNISED_FORMAT) {
    return audio_fail(fault, AUDIO_FOREIGN, "is not audio in a format that Twiddle reads");
  }
  // libsndfile calls some valid files malformed, for a codec that it lacks.
  return audio_fail(fault, AUDIO_FOREIGN, "is damaged, or uses a codec that Twiddle does not read (%s)",
                    span_cause(cause));
}

bool decoder_read_header(AudioDecoder* decoder, const AudioInput* input, Span* span, AudioFault* fault) {
  int cause = 0;
  decoder->info = (SF_INFO){0};
  decoder->header = span_open(span, SFM_READ, &decoder->info, &cause);
  if (!decoder->header) {
    return explain_refusal(input, span, cause, fault);
  }
  decoder->is_ambisonic =
      sf_command(decoder->header, SFC_WAVEX_GET_AMBISONIC, NULL, 0) == SF_AMBISONIC_B_FORMAT;
  if (decoder->info.channels <= SPEAKERS_MOST) {
    sf_command(decoder->header, SFC_GET_CHANNEL_MAP_INFO, decoder->speakers.map,
               decoder->info.channels * (int)sizeof *decoder->speakers.map);
  }
  return true;
}
