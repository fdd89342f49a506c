// What FFmpeg reads and writes for the command: M4A, video, chapters and bit rates.

#include "tests/host/test_command/kit.h"

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

#define PICTURE "-f lavfi -i testsrc=s=32x32:d=1:r=10 "

enum { LENGTH = RATE + 100, CLICK = RATE / 2, MILLISECOND = RATE / 1000 };

static void write_click(void) {
  const Sound sound = sound_silence(WAV_16, 1, LENGTH);
  for (int i = 0; i < LENGTH; ++i) {
    sound.samples[i] = (float)(0.8 * exp(-abs(i - CLICK) / 12.0) * cos(0.2 * (i - CLICK)));
  }
  sound_save("click.wav", sound);
}

static int find_peak(const char* path, double peak) {
  const Sound sound = sound_load(path);
  int highest = 0;
  for (int i = 0; i < sound.info.frames; ++i) {
    highest = sound.samples[i] > sound.samples[highest] ? i : highest;
  }
  ck_assert_double_eq_tol(sound.samples[highest], peak, peak / 5);
  free(sound.samples);
  return highest;
}

/// Where a player has the click, from the container's zero.
static int find_click(const char* path, double peak) {
  succeeds(FFMPEG "-copyts -i %s -map 0:a:0 -af aresample=async=1:min_hard_comp=0.002:first_pts=0 played.wav",
           path);
  return find_peak("played.wav", peak);
}

START_TEST(a_voice_memo_keeps_its_length_and_timing) {
  write_click();
  succeeds("twiddle render eq click.wav memo.m4a; cat memo.m4a | twiddle render eq - again.m4a;"
           "twiddle render eq again.m4a back.wav; twiddle render eq click.wav alac.m4a --bits 16;"
           "twiddle render eq alac.m4a exact.wav");
  ck_assert_double_eq(difference("click.wav", "exact.wav"), 0);
  ck_assert_double_lt(difference("click.wav", "back.wav"), 0.2);
  ck_assert_int_eq(find_peak("back.wav", 0.8), CLICK);
}
END_TEST

static const struct {
  const char* extension;
  const char* codecs;
} videos[] = {{"mp4", "-c:v mpeg4 -bf 2"}, {"webm", "-c:v libvpx"}};

START_TEST(a_video_keeps_its_picture_its_other_track_and_its_sync) {
  const Text out = text_format("out.%s", videos[_i].extension);
  write_click();
  ends_with(0, "has 2 sound tracks",
            FFMPEG PICTURE "-itsoffset 0.25 -i click.wav -map 0 -map 1 -map 1 %s in.%s;"
                           "twiddle render eq in.* %s output_gain=-6; for file in in.* out.*; do " FFMPEG
                           "-copyts -i $file -map 0:v -map 0:a:1 -c copy -f framemd5 - | grep -v '^#' | cut "
                           "-d, -f1,3,5,6 | sort -s -k1,1 | md5sum;"
                           "done | uniq | test $(wc -l) = 1",
            videos[_i].codecs, videos[_i].extension, out.text);
  const int before = find_click(text_format("in.%s", videos[_i].extension).text, 0.8);
  ck_assert_int_le(abs(find_click(out.text, 0.4) - before), MILLISECOND);
}
END_TEST

START_TEST(a_gap_in_the_sound_keeps_what_follows_in_step) {
  write_click();
  succeeds(FFMPEG PICTURE
           "-i click.wav -af \"aselect='not(between(t,0.1,0.3))'\" -c:v mpeg4 -c:a pcm_s16le in.mkv;"
           "twiddle render eq in.mkv out.mkv");
  ck_assert_int_le(abs(find_click("out.mkv", 0.8) - CLICK), MILLISECOND);
  ends_with(0, "leaves out, of in.mkv: 1 video track", "twiddle render eq in.mkv sound.m4a");
  ends_with(1, "cut.mkv is truncated", "head -c -20000 in.mkv > cut.mkv; twiddle render eq cut.mkv out.mkv");
}
END_TEST

START_TEST(refuses_a_cut_wma_and_joined_m4a_files) {
  write_click();
  succeeds(FFMPEG "-i click.wav in.wma in.m4a; twiddle render eq in.wma out.wav");
  ends_with(1, "--salvage", "head -c -5000 in.wma > cut.wma; twiddle render eq cut.wma out.wav");
  ends_with(1, "several files joined", "cat in.m4a in.m4a > two.m4a; twiddle render eq two.m4a out.wav");
}
END_TEST

START_TEST(two_streams_in_one_ogg_stay_playable) {
  write_click();
  succeeds(FFMPEG "-i click.wav -map 0 -map 0 -c:a libvorbis in.ogg; twiddle render eq in.ogg out.ogg "
                  "output_gain=-20 --track 2");
  ck_assert_int_le(abs(find_click("out.ogg", 0.8) - CLICK), 3 * MILLISECOND);
  succeeds("twiddle render eq out.ogg second.wav --track 2 -q");
  ck_assert_double_eq_tol(level("second.wav", 0, 0, RATE * 3 / 4),
                          level("click.wav", 0, 0, RATE * 3 / 4) - 20, 3);
}
END_TEST

START_TEST(reads_an_mp3_that_begins_within_a_frame) {
  sound_save("in.mp3", sound_noise(SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III, 1, RATE));
  succeeds("tail -c +2002 in.mp3 > late.mp3; twiddle render eq late.mp3 out.wav");
  ck_assert_double_eq_tol(level("out.wav", 0, RATE / 4, RATE * 3 / 4), level("in.mp3", 0, 0, RATE), 0.5);
}
END_TEST

static double size_of(const char* path) {
  struct stat status;
  ck_assert_int_eq(stat(path, &status), 0);
  return (double)status.st_size;
}

START_TEST(keeps_the_bit_rate_or_takes_another) {
  const char* extension = _i ? "mp3" : "opus";
  const int kilobits = _i ? 320 : 24;
  sound_save("in.wav", sound_noise(WAV_16, 1, RATE));
  succeeds("twiddle render eq in.wav a.%s --bitrate %dk; twiddle render eq a.* b.%s", extension, kilobits,
           extension);
  ck_assert_double_eq_tol(size_of(text_format("a.%s", extension).text) / (kilobits * 125), 1, 0.15);
  ck_assert_double_eq_tol(size_of(text_format("b.%s", extension).text) / (kilobits * 125), 1, 0.15);
}
END_TEST

START_TEST(carries_chapters_and_a_cover_or_says_that_it_cannot) {
  write_click();
  succeeds(
      "printf "
      "';FFMETADATA1\\ntitle=Episode\\ncomment=Live\\n[CHAPTER]\\nTIMEBASE=1/"
      "10\\nSTART=7\\nEND=9\\ntitle=Second\\n' > tags;" FFMPEG
      "-i click.wav -f lavfi -i color=s=16x16:d=0.04 -i tags -map 0 -map 1 -map_metadata 2 in.mp3;"
      "twiddle render eq in.mp3 a.opus; twiddle render eq a.opus b.flac; twiddle render eq b.flac c.m4a "
      "--from 0.1;"
      "ffprobe -v error -show_chapters -show_streams -show_format c.m4a > found;"
      "for text in title=Episode comment=Live title=Second attached_pic=1; do grep -q $text found; done");
  succeeds("twiddle render eq b.flac d.mp3 --from 0.1; ffprobe -v error -show_chapters d.mp3 | grep -q "
           "start_time=0.600");
  ends_with(0, "leaves out, of in.mp3: 1 cover, 1 chapter", "twiddle render eq in.mp3 out.wav");
}
END_TEST

START_TEST(opens_no_file_that_a_playlist_names) {
  write_click();
  ends_with(
      1, "list.mp4 is not audio",
      "printf 'ffconcat version 1.0\\nfile click.wav\\n' > list.mp4; twiddle render eq list.mp4 out.wav");
}
END_TEST

START_TEST(says_what_needs_ffmpeg_and_loads_it_for_nothing_else) {
  write_click();
  ends_with(1, "M4A needs FFmpeg", WITHOUT_FFMPEG "twiddle render eq click.wav out.m4a");
  ends_with(1, "--bitrate needs FFmpeg", WITHOUT_FFMPEG "twiddle render eq click.wav out.mp3 --bitrate 64");
  ends_with(1, "ffmpeg -i FILE -f wav - | twiddle",
            WITHOUT_FFMPEG "printf '\\0\\0\\0\\34ftypM4A %%64s' > a.m4a; twiddle render eq a.m4a out.wav");
  succeeds("LD_DEBUG=files twiddle render eq click.wav out.wav 2> loaded; grep -q libsndfile loaded; if grep "
           "libav loaded >&2; then exit 1; fi;"
           "if ldd $TWIDDLE_BUNDLE/*.so | grep libav >&2; then exit 1; fi");
}
END_TEST

void add_media_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "media");
  tcase_add_test(tests, a_voice_memo_keeps_its_length_and_timing);
  add_rows(tests, a_video_keeps_its_picture_its_other_track_and_its_sync, 0, COUNT(videos));
  tcase_add_test(tests, a_gap_in_the_sound_keeps_what_follows_in_step);
  tcase_add_test(tests, refuses_a_cut_wma_and_joined_m4a_files);
  tcase_add_test(tests, two_streams_in_one_ogg_stay_playable);
  tcase_add_test(tests, reads_an_mp3_that_begins_within_a_frame);
  add_rows(tests, keeps_the_bit_rate_or_takes_another, 0, 2);
  tcase_add_test(tests, carries_chapters_and_a_cover_or_says_that_it_cannot);
  tcase_add_test(tests, opens_no_file_that_a_playlist_names);
  tcase_add_test(tests, says_what_needs_ffmpeg_and_loads_it_for_nothing_else);
}
