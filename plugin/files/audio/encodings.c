#include "plugin/files/audio/encodings.h"

#include <sndfile.h>

typedef struct {
  int format;
  int bits;
  size_t size;
} Encoding;

static const Encoding encodings[] = {
    {SF_FORMAT_PCM_U8, 8, 1},       {SF_FORMAT_PCM_S8, 8, 1},        {SF_FORMAT_PCM_16, 16, 2},
    {SF_FORMAT_PCM_24, 24, 3},      {SF_FORMAT_PCM_32, 32, 4},       {SF_FORMAT_FLOAT, 0, 4},
    {SF_FORMAT_DOUBLE, 0, 8},       {SF_FORMAT_ULAW, 16, 1},         {SF_FORMAT_ALAW, 16, 1},
    {SF_FORMAT_ALAC_20, 20, 0},     {SF_FORMAT_ALAC_24, 24, 0},      {SF_FORMAT_ALAC_32, 32, 0},
    {SF_FORMAT_DWVW_24, 24, 0},     {SF_FORMAT_VORBIS, 0, 0},        {SF_FORMAT_OPUS, 0, 0},
    {SF_FORMAT_MPEG_LAYER_I, 0, 0}, {SF_FORMAT_MPEG_LAYER_II, 0, 0}, {SF_FORMAT_MPEG_LAYER_III, 0, 0},
    {FORMAT_OTHER_LOSSY, 0, 0},
};

static Encoding encoding_of(int format) {
  for (size_t i = 0; i < sizeof encodings / sizeof *encodings; ++i) {
    if (encodings[i].format == (format & SF_FORMAT_SUBMASK)) {
      return encodings[i];
    }
  }
  return (Encoding){format & SF_FORMAT_SUBMASK, 16, 0}; // ADPCM and other telephone codecs
}

bool format_is_wav(int format) {
  const int container = format & SF_FORMAT_TYPEMASK;
  return container == SF_FORMAT_WAV || container == SF_FORMAT_WAVEX || container == SF_FORMAT_RF64;
}

bool format_is_float(int format) {
  return format_bits(format) == 0 && format_sample_size(format) > 0;
}

bool format_is_lossy(int format) {
  return format_bits(format) == 0 && format_sample_size(format) == 0;
}

size_t format_sample_size(int format) {
  return encoding_of(format).size;
}

int format_bits(int format) {
  return encoding_of(format).bits;
}

int format_fit_rate(int rate, const int* rates) {
  int best = rates ? *rates : rate;
  for (; rates && *rates; ++rates) {
    best = (best < rate ? *rates > best : *rates >= rate && *rates < best) ? *rates : best;
  }
  return best;
}
