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
  const Text in = text_format("in.%s", lossy[_i].extension);
  const Text out = text_format("out.%s", lossy[_i].extension);
  const Sound tone = sound_silence(lossy[_i].format, 1, FRAMES);
  for (int i = 0; i < FRAMES; ++i) {
    tone.samples[i] = (float)(0.5 * sin(M_PI * i / FRAMES) * sin(0.5 * i));
  }
  sound_save(in.text, tone);
  succeeds("twiddle render eq %s %s; twiddle render eq %s out.wav", in.text, out.text, in.text);
  ck_assert_double_lt(difference(in.text, out.text), 0.1); // One sample late would be 0.25
  ck_assert_int_eq(format_of(out.text), lossy[_i].format);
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
  const Sound sound = sound_silence(WAV_16, channels, FRAMES);
  for (int frame = 0; frame < FRAMES; ++frame) {
    for (int channel = 0; channel < channels; ++channel) {
      sound.samples[frame * channels + channel] =
          (float)(0.5 * pow(0.5, channel) * sin(M_PI * frame / FRAMES) * sin(0.01 * frame));
    }
  }
  sound_save("in.wav", sound);
  if (channels == 6) { // libvorbisenc loses a table of its own when it sets up 5.1.
    succeeds("echo leak:vorbis_encode_setup_init > known-leaks");
    setenv("LSAN_OPTIONS", "suppressions=known-leaks:print_suppressions=0", 1);
  }
  for (const char* const* name = STRINGS("out.ogg", "out.opus"); *name; ++name) {
    succeeds("twiddle render analyser in.wav %s; twiddle render analyser %s back.flac", *name, *name);
    expect_speakers(*name, speakers[_i].ogg, speakers[_i].wav);
    expect_speakers("back.flac", speakers[_i].wav, speakers[_i].wav);
  }
  succeeds(
      "twiddle render analyser out.ogg a.wav; twiddle render analyser back.flac b.wav; for file in a b; do"
      "  test $(od -An -j40 -N4 -tu4 --endian=little $file.wav) = %d; done",
      speakers[_i].mask);
}
END_TEST

START_TEST(tells_how_to_read_other_formats) {
  const char* advice = "ffmpeg -i FILE -f wav - | twiddle";
  ends_with(1, advice, "printf '\\0\\0\\0\\34ftypM4A %%64s' > a.m4a; twiddle render eq a.m4a out.wav");
  write_noise("in.caf", SF_FORMAT_CAF | SF_FORMAT_PCM_16, 1);
  ends_with(1, advice, "LC_ALL=C sed 's/lpcm/aac /' in.caf > a.caf; twiddle render eq a.caf out.wav");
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
  ends_with(1, "cannot write the format 'm4a'", "twiddle render eq in.wav out.m4a");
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
  tcase_add_loop_test(tests, a_neutral_render_gives_back_the_samples, 0, COUNT(lossless));
  tcase_add_loop_test(tests, lossy_files_keep_their_length_and_timing, 0, COUNT(lossy));
  tcase_add_loop_test(tests, surround_channels_keep_their_speakers, 0, COUNT(speakers));
  tcase_add_test(tests, tells_how_to_read_other_formats);
  tcase_add_loop_test(tests, keeps_any_length, 0, COUNT(lengths));
  tcase_add_test(tests, writes_an_empty_file_that_can_be_read);
  tcase_add_loop_test(tests, lines_up_at_any_rate, 0, COUNT(rates));
  tcase_add_test(tests, converts_by_extension_or_option);
  tcase_add_loop_test(tests, reports_clipping_and_never_wraps, 0, COUNT(clipping_formats));
  tcase_add_test(tests, reports_samples_that_are_not_numbers);
}
