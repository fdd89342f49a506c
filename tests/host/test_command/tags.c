// Tags reach the output, those that libsndfile does not know too.

#include "tests/host/test_command/kit.h"

#include <stdlib.h>
#include <string.h>

#define TITLE "Nocturne in E"

enum { TIME_STAMP_LOW = 123456789, TIME_STAMP_HIGH = 2 };

static void expect_text(const char* path, int key, const char* text) {
  SNDFILE* file = sf_open(path, SFM_READ, &(SF_INFO){0});
  ck_assert_msg(file, "%s: %s", path, sf_strerror(NULL));
  ck_assert_pstr_eq(sf_get_string(file, key), text);
  sf_close(file);
}

static const struct {
  const char* extension;
  int format;
} tagged[] = {{"wav", WAV_16},
              {"aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_16},
              {"flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16},
              {"ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
              {"opus", SF_FORMAT_OGG | SF_FORMAT_OPUS},
              {"mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III}};

static void write_titled(const char* path, int format, const char* comment) {
  const Sound sound = sound_noise(format, 1, FRAMES);
  SNDFILE* file = sound_create(path, sound);
  ck_assert_int_eq(sf_set_string(file, SF_STR_TITLE, TITLE), 0);
  ck_assert_int_eq(sf_set_string(file, SF_STR_COMMENT, comment), 0);
  sound_finish(file, sound);
}

START_TEST(keeps_the_title_in_its_own_format_and_the_next) {
  const Text in = text_format("in.%s", tagged[_i].extension);
  const Text same = text_format("same.%s", tagged[_i].extension);
  const Text next = text_format("next.%s", tagged[(_i + 1) % COUNT(tagged)].extension);
  write_titled(in.text, tagged[_i].format, "Second take");
  succeeds("twiddle render analyser %s %s; twiddle render analyser %s %s", in.text, same.text, in.text,
           next.text);
  expect_text(same.text, SF_STR_TITLE, TITLE);
  expect_text(next.text, SF_STR_TITLE, TITLE);
}
END_TEST

START_TEST(keeps_the_letters_of_any_language) {
  const char* comment = "Dvo\u0159\u00E1k \u591C";
  write_titled("in.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16, comment);
  for (const char* const* format = STRINGS("wav", "ogg", "mp3"); *format; ++format) {
    succeeds("twiddle render analyser in.flac - --format %s | cat > piped;"
             "twiddle render analyser in.flac out.%s; twiddle render analyser out.%s back.flac",
             *format, *format, *format);
    expect_text("piped", SF_STR_COMMENT, comment);
    expect_text("back.flac", SF_STR_COMMENT, comment);
    const Sound back = sound_load("back.flac");
    free(back.samples);
    ck_assert_int_eq(back.info.frames, FRAMES);
  }
}
END_TEST

START_TEST(translates_tags_from_windows) {
  write_titled("in.wav", WAV_16, "Caf\xE9 \x80");
  for (const char* const* name = STRINGS("out.flac", "out.ogg", "out.mp3"); *name; ++name) {
    ends_with(0, "read as Windows-1252", "twiddle render analyser in.wav %s", *name);
    expect_text(*name, SF_STR_COMMENT, "Caf\u00E9 \u20AC");
  }
  ends_with(0, "read as Windows-1252", WITHOUT_FFMPEG "twiddle render analyser in.wav plain.mp3");
  succeeds(WITHOUT_FFMPEG "twiddle render analyser plain.mp3 plain.flac");
  expect_text("plain.flac", SF_STR_COMMENT, "Caf\u00E9 \u20AC");
  succeeds("twiddle render analyser in.wav out.wav --bits 24");
  expect_text("out.wav", SF_STR_COMMENT, "Caf\xE9 \x80");
}
END_TEST

START_TEST(keeps_ogg_comments_that_span_pages) {
  enum { SIZE = 70000 };
  char* comment = calloc(SIZE + 1, 1);
  ck_assert_ptr_nonnull(comment);
  write_titled("in.ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS, memset(comment, 'x', SIZE));
  succeeds("twiddle render analyser in.ogg out.ogg");
  SNDFILE* file = sf_open("out.ogg", SFM_READ, &(SF_INFO){0});
  ck_assert(file && strcmp(sf_get_string(file, SF_STR_COMMENT), comment) == 0);
  sf_close(file);
  free(comment);
  ck_assert_double_lt(difference("in.ogg", "out.ogg"), 0.25);
}
END_TEST

START_TEST(keeps_tags_that_libsndfile_does_not_know) {
  write_titled("title.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16, "-");
  write_titled("title.mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III, "-");
  write_noise("in.wav", WAV_16, 1);
  write_noise("in.aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_16, 1);
  write_noise("in.adpcm.wav", SF_FORMAT_WAV | SF_FORMAT_IMA_ADPCM, 1);
  succeeds(
      "export LC_ALL=C; sed 's/title=/scene=/' title.flac > in.flac;"
      "{ printf 'ID3\\3\\0\\0\\0\\0\\0\\22TXXX\\0\\0\\0\\10\\0\\0\\0scene\\0x'; cat title.mp3; } > in.mp3;"
      "printf 'iXML\\5\\0\\0\\0scene\\0' | tee -a in.wav >> in.adpcm.wav;"
      "printf 'APPL\\0\\0\\0\\12Testscene1' >> in.aiff;"
      "twiddle render analyser --out-dir out in.*; for file in in.*; do grep -q scene out/$file; done;"
      "test \"$(tail -c 128 in.mp3 | md5sum)\" = \"$(tail -c 128 out/in.mp3 | md5sum)\"");
  ck_assert_double_eq(difference("in.flac", "out/in.flac"), 0);
  ck_assert_double_eq(difference("in.wav", "out/in.wav"), 0);
  ck_assert_double_eq(difference("in.aiff", "out/in.aiff"), 0);
  ck_assert_double_lt(difference("in.adpcm.wav", "out/in.adpcm.wav"), 0.25);
}
END_TEST

static const char* const broadcast_scripts[] = {
    "twiddle render eq in.wav out.wav",
    "twiddle render eq in.wav out.wav --bits float",
    "twiddle render eq in.wav out.wav --format rf64",
    "cat in.wav | twiddle render eq - - | cat > out.wav",
};

START_TEST(keeps_the_time_stamp_and_the_speakers) {
  const Sound sound = sound_noise(SF_FORMAT_WAVEX | SF_FORMAT_PCM_24, 3, FRAMES);
  SNDFILE* file = sound_create("in.wav", sound);
  SF_BROADCAST_INFO broadcast = {.time_reference_low = TIME_STAMP_LOW,
                                 .time_reference_high = TIME_STAMP_HIGH};
  int speakers[] = {SF_CHANNEL_MAP_LEFT, SF_CHANNEL_MAP_RIGHT, SF_CHANNEL_MAP_LFE};
  ck_assert(sf_command(file, SFC_SET_BROADCAST_INFO, &broadcast, sizeof broadcast));
  ck_assert(sf_command(file, SFC_SET_CHANNEL_MAP_INFO, speakers, sizeof speakers));
  sound_finish(file, sound);

  succeeds("%s", broadcast_scripts[_i]);
  file = sf_open("out.wav", SFM_READ, &(SF_INFO){0});
  SF_BROADCAST_INFO kept = {0};
  int kept_speakers[COUNT(speakers)] = {0};
  ck_assert(file && sf_command(file, SFC_GET_BROADCAST_INFO, &kept, sizeof kept));
  ck_assert(sf_command(file, SFC_GET_CHANNEL_MAP_INFO, kept_speakers, sizeof kept_speakers));
  sf_close(file);
  ck_assert_uint_eq(kept.time_reference_low, TIME_STAMP_LOW);
  ck_assert_uint_eq(kept.time_reference_high, TIME_STAMP_HIGH);
  ck_assert_mem_eq(kept_speakers, speakers, sizeof speakers);
  if (_i == 0) {
    succeeds("twiddle render eq in.wav later.wav --from 0.1 --rate 96000");
    file = sf_open("later.wav", SFM_READ, &(SF_INFO){0});
    ck_assert(file && sf_command(file, SFC_GET_BROADCAST_INFO, &kept, sizeof kept));
    sf_close(file);
    ck_assert_uint_eq(kept.time_reference_low, 2 * (TIME_STAMP_LOW + RATE / 10));
    ck_assert_uint_eq(kept.time_reference_high, 2 * TIME_STAMP_HIGH);
    ends_with(0, "FLAC cannot hold the broadcast time stamp", "twiddle render analyser in.wav out.flac");
  }
}
END_TEST

/// Formats for printf(1). In each, a part has the size -8, which leads libsndfile back to that part.
static const struct {
  int format;
  const char* list;
} looping[] = {
    {WAV_16 | SF_ENDIAN_BIG, "LIST\\0\\0\\0\\20INFOpart\\377\\377\\377\\370...."},
    {WAV_16, "INFO\\14\\0\\0\\0part\\367\\377\\377\\377...."},
    {WAV_16, "LIST\\30\\0\\0\\0exifeucm\\0\\0\\1\\0part\\370\\377\\377\\377...."},
    {WAV_16, "LIST\\32\\0\\0\\0INFOINAM\\2\\0\\0\\0a\\0part\\370\\377\\377\\377...."},
};

START_TEST(ends_on_a_list_that_leads_back_to_itself) {
  write_noise("in.wav", looping[_i].format, 1);
  succeeds("printf '%s' > list; cat in.wav list > after.wav;"
           "{ head -c %d in.wav; cat list; tail -c +%d in.wav; } > before.wav;"
           "timeout 60 twiddle render analyser after.wav out.aiff 2> warnings",
           looping[_i].list, WAV_AT_DATA_SIZE - 4, WAV_AT_DATA_SIZE - 3);
  ck_assert_double_eq(difference("in.wav", "out.aiff"), 0);
  ends_with(1, "a tag in its LIST chunk has an impossible size",
            "timeout 60 twiddle render convolve in.wav refused.wav --ir before.wav");
}
END_TEST

START_TEST(reads_the_tags_of_a_camera) {
  write_noise("plain.wav", WAV_16, 1);
  succeeds(
      "{ head -c %d plain.wav; printf 'LIST\\34\\0\\0\\0exifever\\4\\0\\0\\0%%secor\\4\\0\\0\\0abc\\0' 0220;"
      "tail -c +%d plain.wav; printf 'next\\4\\0\\0\\0\\370\\377\\377\\377'; } > in.wav;" WITHOUT_FFMPEG
      "twiddle render analyser in.wav out.wav; grep -q ecor out.wav",
      WAV_AT_DATA_SIZE - 4, WAV_AT_DATA_SIZE - 3);
  ck_assert_double_eq(difference("plain.wav", "out.wav"), 0);
}
END_TEST

void add_tag_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "tags");
  add_rows(tests, keeps_the_title_in_its_own_format_and_the_next, 0, COUNT(tagged));
  tcase_add_test(tests, keeps_the_letters_of_any_language);
  tcase_add_test(tests, translates_tags_from_windows);
  tcase_add_test(tests, keeps_ogg_comments_that_span_pages);
  tcase_add_test(tests, keeps_tags_that_libsndfile_does_not_know);
  add_rows(tests, ends_on_a_list_that_leads_back_to_itself, 0, COUNT(looping));
  tcase_add_test(tests, reads_the_tags_of_a_camera);
  add_rows(tests, keeps_the_time_stamp_and_the_speakers, 0, COUNT(broadcast_scripts));
}
