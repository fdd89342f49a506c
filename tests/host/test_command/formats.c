// The output keeps the input's timing, length, channels and format.

#include "tests/host/test_command/kit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int format_of(const char* path) {
  const Sound sound = sound_load(path);
  free(sound.samples);
  return sound.info.format;
}

static const struct {
  const char* extension;
  int format;
  int channels;
  double error;
} lossless[] = {
    {"wav", SF_FORMAT_WAV | SF_FORMAT_PCM_U8, 1, 0},
    {"wav", WAV_16, 2, 0},
    {"wav", SF_FORMAT_WAV | SF_FORMAT_PCM_24, 1, NEUTRAL_ERROR},
    {"wav", SF_FORMAT_WAV | SF_FORMAT_PCM_32, 2, NEUTRAL_ERROR},
    {"wav", WAV_FLOAT, 3, NEUTRAL_ERROR},
    {"wav", SF_FORMAT_WAV | SF_FORMAT_DOUBLE, 1, NEUTRAL_ERROR},
    {"wav", SF_FORMAT_WAV | SF_FORMAT_ULAW, 1, 0},
    {"wav", SF_FORMAT_WAVEX | SF_FORMAT_PCM_16, 6, 0},
    {"wav", SF_FORMAT_RF64 | SF_FORMAT_PCM_16, 2, 0},
    {"aif", SF_FORMAT_AIFF | SF_FORMAT_PCM_16, 2, 0},
    {"aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_24, 1, NEUTRAL_ERROR},
    {"flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16, 2, 0},
    {"flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_24, 5, NEUTRAL_ERROR},
    {"w64", SF_FORMAT_W64 | SF_FORMAT_PCM_16, 2, 0},
    {"caf", SF_FORMAT_CAF | SF_FORMAT_PCM_16, 1, 0},
};

START_TEST(a_neutral_render_gives_back_the_samples) {
  const Text in = text_format("in.%s", lossless[_i].extension);
  const Text out = text_format("out.%s", lossless[_i].extension);
  write_noise(in.text, lossless[_i].format, lossless[_i].channels);
  succeeds("twiddle render eq %s %s", in.text, out.text);
  ck_assert_double_le(difference(in.text, out.text), lossless[_i].error);
  ck_assert_int_eq(format_of(out.text), lossless[_i].format);
}
END_TEST

static const struct {
  const char* extension;
  int format;
} lossy[] = {{"ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
             {"opus", SF_FORMAT_OGG | SF_FORMAT_OPUS},
             {"mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III}};

START_TEST(lossy_files_keep_their_length_and_timing) {
  const Text in = text_format("in.%s", lossy[_i % COUNT(lossy)].extension);
  const Text out = text_format("out.%s", lossy[_i % COUNT(lossy)].extension);
  const Sound tone = sound_silence(lossy[_i % COUNT(lossy)].format, 1, FRAMES);
  for (int i = 0; i < FRAMES; ++i) {
    tone.samples[i] = (float)(0.5 * sin(M_PI * i / FRAMES) * sin(0.5 * i));
  }
  sound_save(in.text, tone);
  succeeds("%s twiddle render eq %s %s; twiddle render eq %s out.wav",
           _i < COUNT(lossy) ? "" : WITHOUT_FFMPEG, in.text, out.text, in.text);
  ck_assert_double_lt(difference(in.text, out.text), 0.1); // One sample late would be 0.25
  ck_assert_int_eq(format_of(out.text), lossy[_i % COUNT(lossy)].format);
  ck_assert_double_le(difference(in.text, "out.wav"), NEUTRAL_ERROR);
}
END_TEST

/// The speakers of 3 to 8 channels: left, right, centre, bass, back (1, 2, and 0 between) and sides (3, 4).
static const struct {
  const char* wav;
  const char* ogg;
  int mask; ///< As an extensible WAV file states them
} speakers[] = {{"LRC", "LCR", 0x7},        {"LR12", "LR12", 0x33},        {"LRC12", "LCR12", 0x37},
                {"LRCB12", "LCR12B", 0x3F}, {"LRCB034", "LCR340B", 0x70F}, {"LRCB1234", "LCR3412B", 0x63F}};

/// Each channel's level tells which it is. They are 6 dB apart, as Vorbis codes the bass channel coarsely.
static void expect_speakers(const char* path, const char* order, const char* original) {
  for (int channel = 0; order[channel]; ++channel) {
    const int source = (int)(strchr(original, order[channel]) - original);
    ck_assert_double_eq_tol(level(path, channel, 0, FRAMES), level("in.wav", source, 0, FRAMES), 3);
  }
}

START_TEST(surround_channels_keep_their_speakers) {
  const int channels = (int)strlen(speakers[_i].wav);
  const Sound sound = sound_silence(SF_FORMAT_WAVEX | SF_FORMAT_PCM_16, channels, FRAMES);
  for (int frame = 0; frame < FRAMES; ++frame) {
    for (int channel = 0; channel < channels; ++channel) {
      sound.samples[frame * channels + channel] =
          (float)(0.5 * pow(0.5, channel) * sin(M_PI * frame / FRAMES) * sin(0.01 * frame));
    }
  }
  sound_save("in.wav", sound);
  patch_number("in.wav", WAV_AT_MASK, (uint32_t)speakers[_i].mask);
  for (const char* const* name = STRINGS("out.ogg", "out.opus"); *name; ++name) {
    succeeds("%s twiddle render analyser in.wav %s; twiddle render analyser %s back.flac",
             _i >= 2 && _i <= 4 ? "" : WITHOUT_FFMPEG, *name, *name);
    expect_speakers(*name, speakers[_i].ogg, speakers[_i].wav);
    expect_speakers("back.flac", speakers[_i].wav, speakers[_i].wav);
  }
  succeeds(
      WITHOUT_FFMPEG
      "twiddle render analyser out.ogg a.wav; twiddle render analyser back.flac b.wav; for file in a b; do"
      "  test $(od -An -j40 -N4 -tu4 --endian=little $file.wav) = %d; done",
      speakers[_i].mask);
}
END_TEST

static void write_six_tones(int format) {
  const Sound sound = sound_silence(format, 6, FRAMES);
  for (int i = 0; i < 6 * FRAMES; ++i) {
    const int frame = i / 6;
    sound.samples[i] = (float)(0.2 * sin(0.2 * frame));
  }
  sound_save("in.wav", sound);
}

START_TEST(takes_no_microphone_for_a_subwoofer) {
  write_six_tones(WAV_16);
  succeeds("twiddle render analyser in.wav a.opus; twiddle render analyser a.opus b.opus;"
           "twiddle render analyser b.opus c.flac; twiddle render analyser c.flac out.wav;"
           "test $(od -An -j40 -N4 -tu4 out.wav) = 0");
  for (int channel = 0; channel < 6; ++channel) {
    ck_assert_double_eq_tol(level("out.wav", channel, 0, FRAMES), level("in.wav", channel, 0, FRAMES), 1);
  }
  ends_with(1, "for a subwoofer", "twiddle render analyser in.wav out.ogg");
  ends_with(1, "for a subwoofer", WITHOUT_FFMPEG "twiddle render analyser in.wav out.opus");
}
END_TEST

START_TEST(keeps_an_unusual_layout_or_says_so) {
  enum { SIX_POINT_ZERO = 0x707 };
  write_six_tones(SF_FORMAT_WAVEX | SF_FORMAT_PCM_16);
  ends_with(0, "holds more than bass", "twiddle render analyser in.wav out.m4a");
  patch_number("in.wav", WAV_AT_MASK, SIX_POINT_ZERO);
  succeeds("twiddle render analyser in.wav a.flac; twiddle render analyser a.flac b.flac;"
           "twiddle render analyser b.flac out.wav --bits 24;"
           "test $(od -An -j40 -N4 -tu4 --endian=little out.wav) = %d",
           SIX_POINT_ZERO);
  ends_with(0, "cannot say what the channels", "twiddle render analyser in.wav out.opus");
}
END_TEST

START_TEST(writes_rare_depths_in_the_nearest_usual_one) {
  enum { AT_BITS = 34, AT_VALID_BITS = 38 };
  write_noise("in.wav", WAV_16, 1);
  succeeds("twiddle render analyser in.wav wide.wav --bits 32; " FFMPEG "-i in.wav -c:a pcm_s24le narrow.wav;"
           "printf '\\30' | dd of=wide.wav bs=1 seek=%d conv=notrunc status=none;"
           "printf '\\24' | dd of=narrow.wav bs=1 seek=%d conv=notrunc status=none; flac --totally-silent "
           "narrow.wav;"
           "cat wide.wav | twiddle render analyser - a.wav; twiddle render analyser narrow.flac b.flac",
           AT_BITS, AT_VALID_BITS);
  ck_assert_int_eq(format_of("a.wav"), SF_FORMAT_WAV | SF_FORMAT_PCM_24);
  ck_assert_int_eq(format_of("b.flac"), SF_FORMAT_FLAC | SF_FORMAT_PCM_24);
  ck_assert_double_eq(difference("in.wav", "a.wav"), 0);
  ck_assert_double_eq(difference("in.wav", "b.flac"), 0);
}
END_TEST

static void write_swell(const char* path, int rate) {
  Sound sound = sound_silence(WAV_FLOAT, 1, rate / 5);
  sound.info.samplerate = rate;
  for (int i = 0; i < rate / 5; ++i) {
    sound.samples[i] = (float)(0.5 * pow(sin(5 * M_PI * i / rate), 2) * sin(8000 * M_PI * i / rate));
  }
  sound_save(path, sound);
}

START_TEST(resamples_when_asked_or_when_the_format_needs_it) {
  write_swell("cd.wav", 44100);
  write_swell("exact.wav", RATE);
  succeeds(
      "twiddle render eq cd.wav - --rate 48k | cat > out.wav; twiddle render eq cd.wav a.opus;" WITHOUT_FFMPEG
      "twiddle render eq cd.wav b.opus");
  ck_assert_double_lt(difference("out.wav", "exact.wav"), 1e-4);
  ck_assert_double_lt(difference("a.opus", "exact.wav"), 0.13); // One sample late would be 0.26
  ck_assert_double_lt(difference("b.opus", "exact.wav"), 0.13);
  ends_with(1, "the nearest is --rate 48000", WITHOUT_FFMPEG "twiddle render eq cd.wav c.opus --rate 44100");
}
END_TEST

START_TEST(takes_an_excerpt_and_mixes_to_mono) {
  enum { FROM = RATE / 20, LENGTH = RATE / 10 };
  const Sound in = sound_noise(WAV_FLOAT, 2, FRAMES);
  const Sound mean = sound_silence(WAV_FLOAT, 1, LENGTH);
  for (int i = 0; i < LENGTH; ++i) {
    mean.samples[i] = (in.samples[2 * (FROM + i)] + in.samples[2 * (FROM + i) + 1]) / 2;
  }
  sound_save("in.wav", in);
  sound_save("mean.wav", mean);
  succeeds("set -- --mono --from 50ms --to 0:00.15; twiddle render eq in.wav a.wav \"$@\";"
           "cat in.wav | twiddle render eq - - \"$@\" | cat > b.wav");
  ck_assert_double_le(difference("a.wav", "mean.wav"), NEUTRAL_ERROR);
  ck_assert_double_le(difference("b.wav", "mean.wav"), NEUTRAL_ERROR);
  ends_with(1, "--from 1:30 is out of range: in.wav ends at 0.188 s",
            "twiddle render eq in.wav c.wav --from 1:30");
}
END_TEST

static const int lengths[] = {0, 1, 2048, 131072, 131073};

START_TEST(keeps_any_length) {
  sound_save("in.wav", sound_noise(WAV_16, 1, lengths[_i]));
  succeeds("twiddle render eq in.wav out.wav; cmp in.wav out.wav");
}
END_TEST

START_TEST(writes_an_empty_file_that_can_be_read) {
  sound_save("in.wav", sound_silence(WAV_16, 2, 0));
  succeeds("for format in flac ogg aiff; do twiddle render analyser in.wav empty.$format;"
           "twiddle render analyser empty.$format out.wav; done");
  ck_assert_double_eq(difference("in.wav", "out.wav"), 0);
}
END_TEST

static const int rates[] = {8000, 44100, 192000};

START_TEST(lines_up_at_any_rate) {
  Sound sound = sound_noise(WAV_16, 2, FRAMES);
  sound.info.samplerate = rates[_i];
  sound_save("in.wav", sound);
  succeeds("twiddle render eq in.wav out.wav length=8192; cmp in.wav out.wav");
}
END_TEST

START_TEST(converts_by_extension_or_option) {
  write_noise("in.wav", WAV_FLOAT, 2);
  succeeds("twiddle render eq in.wav a.flac; twiddle render eq in.wav b.wav --bits 16;"
           "twiddle render eq in.wav --out-dir c --format aiff --bits 8; twiddle render eq a.flac d");
  ck_assert_int_eq(format_of("a.flac"), SF_FORMAT_FLAC | SF_FORMAT_PCM_24);
  ck_assert_int_eq(format_of("b.wav"), WAV_16);
  ck_assert_int_eq(format_of("c/in.aiff"), SF_FORMAT_AIFF | SF_FORMAT_PCM_S8);
  ck_assert_int_eq(format_of("d"), SF_FORMAT_FLAC | SF_FORMAT_PCM_24);
  ck_assert_double_le(difference("in.wav", "b.wav"), 0x1p-16 + NEUTRAL_ERROR);
  ends_with(1, "cannot write the format 'xyz'", "twiddle render eq in.wav out.xyz");
  ends_with(1, "FLAC cannot hold the samples", "twiddle render eq in.wav out.flac --bits float");
}
END_TEST

static const int clipping_formats[] = {SF_FORMAT_PCM_U8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24, SF_FORMAT_PCM_32,
                                       SF_FORMAT_ALAW};

START_TEST(reports_clipping_and_never_wraps) {
  write_noise("in.wav", SF_FORMAT_WAV | clipping_formats[_i], 1);
  succeeds("twiddle render eq in.wav float.wav b1_type=high-shelf b1_gain=18 --bits float");
  ends_with(0, "samples clipped", "twiddle render eq in.wav out.wav b1_type=high-shelf b1_gain=18");
  const Sound loud = sound_load("float.wav");
  for (int i = 0; i < FRAMES; ++i) {
    loud.samples[i] = fmaxf(-1, fminf(loud.samples[i], 1));
  }
  sound_save("limited.wav", loud);
  ck_assert_double_gt(difference("float.wav", "limited.wav"), 0.5);
  ck_assert_double_lt(difference("out.wav", "limited.wav"), 0.02);
}
END_TEST

START_TEST(reports_samples_that_are_not_numbers) {
  const Sound sound = sound_noise(WAV_FLOAT, 1, FRAMES);
  sound.samples[5] = NAN;
  sound.samples[FRAMES - 1] = -INFINITY;
  sound_save("in.wav", sound);
  ends_with(0, "2 samples are infinite or not a number", "twiddle render eq in.wav out.wav");
  ck_assert(isfinite(level("out.wav", 0, 0, FRAMES)));
}
END_TEST

void add_format_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "formats");
  add_rows(tests, a_neutral_render_gives_back_the_samples, 0, COUNT(lossless));
  add_rows(tests, lossy_files_keep_their_length_and_timing, 0, 2 * COUNT(lossy));
  add_rows(tests, surround_channels_keep_their_speakers, 0, COUNT(speakers));
  tcase_add_test(tests, takes_no_microphone_for_a_subwoofer);
  tcase_add_test(tests, keeps_an_unusual_layout_or_says_so);
  tcase_add_test(tests, writes_rare_depths_in_the_nearest_usual_one);
  tcase_add_test(tests, resamples_when_asked_or_when_the_format_needs_it);
  tcase_add_test(tests, takes_an_excerpt_and_mixes_to_mono);
  add_rows(tests, keeps_any_length, 0, COUNT(lengths));
  tcase_add_test(tests, writes_an_empty_file_that_can_be_read);
  add_rows(tests, lines_up_at_any_rate, 0, COUNT(rates));
  tcase_add_test(tests, converts_by_extension_or_option);
  add_rows(tests, reports_clipping_and_never_wraps, 0, COUNT(clipping_formats));
  tcase_add_test(tests, reports_samples_that_are_not_numbers);
}
