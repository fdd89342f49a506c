#include "plugin/files/response/formats.h"
#include "plugin/files/whole_file.h"

#include <mysofa.h>

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { EARS = 2, SPEAKERS = 2, AXES = 3 };

static const double speaker_degrees = 30.0;
static const double near_degrees = 1.0;
static const double longest_delay_seconds = 1.0; // As from a speaker 340 m away

typedef struct {
  size_t index;
  double degrees_off;
} Measurement;

// The x axis points ahead, and y to the left. Of measurements in one direction, the farthest is taken.
static Measurement find_nearest(const struct MYSOFA_HRTF* hrtf, double degrees) {
  const double angle = degrees * M_PI / 180.0;
  Measurement best = {0, INFINITY};
  double best_distance = 0.0;
  for (size_t m = 0; m < hrtf->M; ++m) {
    const float* const at = hrtf->SourcePosition.values + AXES * m;
    const double distance = hypot(hypot((double)at[0], (double)at[1]), (double)at[2]);
    const double cosine = (at[0] * cos(angle) + at[1] * sin(angle)) / distance;
    const double off = round(acos(cosine > 1.0 ? 1.0 : cosine) * 1800.0 / M_PI) / 10.0;
    if (off < best.degrees_off || (off == best.degrees_off && distance > best_distance)) {
      best = (Measurement){m, off};
      best_distance = distance;
    }
  }
  return best;
}

// In samples, as the standard has it: one for each ear, or for each ear of each measurement.
static double delay_of(const struct MYSOFA_HRTF* hrtf, size_t measurement, size_t ear) {
  const size_t index = hrtf->DataDelay.elements > EARS ? EARS * measurement + ear : ear;
  return index < hrtf->DataDelay.elements ? round((double)hrtf->DataDelay.values[index]) : 0.0;
}

static bool is_whole(const struct MYSOFA_HRTF* hrtf) {
  return hrtf->R == EARS && hrtf->M && hrtf->DataSamplingRate.elements &&
         hrtf->SourcePosition.elements == (size_t)AXES * hrtf->M &&
         hrtf->DataIR.elements == (size_t)EARS * hrtf->M * hrtf->N;
}

static bool take_front_pair(Sound* sound, const struct MYSOFA_HRTF* hrtf, Refusal* refusal) {
  const Measurement speakers[SPEAKERS] = {find_nearest(hrtf, speaker_degrees),
                                          find_nearest(hrtf, -speaker_degrees)};
  const double off = fmax(speakers[0].degrees_off, speakers[1].degrees_off);
  if (off >= speaker_degrees) {
    return refuse(refusal, FILE_UNSUPPORTED, "it has no measurements from the front left and right");
  }
  double delays[SOUND_TRUE_STEREO];
  double earliest = 0.0;
  double latest = 0.0;
  for (size_t c = 0; c < SOUND_TRUE_STEREO; ++c) {
    delays[c] = delay_of(hrtf, speakers[c / EARS].index, c % EARS);
    if (!isfinite(delays[c])) {
      return refuse(refusal, FILE_OUT_OF_RANGE, "its delays are not finite");
    }
    earliest = fmin(earliest, delays[c]);
    latest = fmax(latest, delays[c]);
  }
  *sound = (Sound){.rate = hrtf->DataSamplingRate.values[0], .channel_count = SOUND_TRUE_STEREO};
  const double frames = latest - earliest + hrtf->N;
  if (!sound_check_size(sound->rate, frames, refusal)) {
    return false;
  }
  if (latest - earliest > longest_delay_seconds * sound->rate) {
    return refuse(refusal, FILE_OUT_OF_RANGE, "its delays are longer than %g s", longest_delay_seconds);
  }
  if (!sound_reserve(sound, (size_t)frames, refusal)) {
    return false;
  }
  sound->frames = (size_t)frames;
  for (size_t c = 0; c < SOUND_TRUE_STEREO; ++c) {
    memcpy(sound->channels[c] + (size_t)(delays[c] - earliest),
           hrtf->DataIR.values + (EARS * speakers[c / EARS].index + c % EARS) * hrtf->N,
           hrtf->N * sizeof(float));
  }
  remark(refusal, "SOFA, played as speakers %.0f degrees to the left and right", speaker_degrees);
  if (off > near_degrees) {
    remark(refusal, "its nearest measurements lie up to %.0f degrees from there", off);
  }
  return true;
}

// libmysofa's own way of opening would also change the level and the rate.
bool sofa_read(Sound* sound, const char* path, Refusal* refusal) {
  const int descriptor = regular_file_open(path, &(size_t){0}, refusal);
  if (descriptor < 0) {
    return false;
  }
  close(descriptor);
  int error = MYSOFA_OK;
  struct MYSOFA_HRTF* const hrtf = mysofa_load(path, &error);
  bool ok = false;
  if (!hrtf || error) {
    ok = error == MYSOFA_NO_MEMORY
             ? refuse_for_memory(refusal)
             : refuse(refusal, FILE_DAMAGED, "it is damaged or not SOFA (error %d)", error);
  } else if ((error = mysofa_check(hrtf)) || !is_whole(hrtf)) {
    refuse(refusal, FILE_UNSUPPORTED, "it is not SOFA's SimpleFreeFieldHRIR with two ears (error %d)", error);
  } else {
    mysofa_tocartesian(hrtf);
    ok = take_front_pair(sound, hrtf, refusal);
  }
  mysofa_free(hrtf);
  return ok;
}
