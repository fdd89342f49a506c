// The ways to get Twiddle, each tried outside the checkout: the source archive goes into a git repository,
// a clone of that is built once, and its installation and its Debian packages are put to work and removed.
// The clone takes most of its objects from the checkout's build: see support/reusing_cc.sh.

#include "tests/host/support/process.h"
#include "tests/host/support/scratch.h"
#include "tests/support/random.h"
#include "tests/support/runner.h"

#include <sndfile.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RATE = 48000, FRAMES = 3 * RATE, BUILD_SECONDS = 900 };

static Text home;

/// Runs a script in the scratch folder, away from the settings of the build under test. Returns its output.
static Text shell(const char* script) {
  const char* compiler = getenv("CC");
  const Text settings[] = {text_format("HOME=%s", home.text),
                           text_format("REAL_CC=%s", compiler ? compiler : "cc"),
                           text_format("CC=sh '%s/clone/tests/host/support/reusing_cc.sh'", home.text)};
  const ProcessOptions options = {
      .env = STRINGS("LV2_PATH", "TWIDDLE_BUNDLE", "WAFLOCK", "DESTDIR", "PREFIX",
                     "DPKG_DEB_COMPRESSOR_TYPE=none", settings[0].text, settings[1].text, settings[2].text),
      .folder = home.text,
  };
  Process* process = process_start(STRINGS("bash", "-euo", "pipefail", "-c", script), &options);
  while (process_is_running(process)) { // A build may outlast the patience of process_wait().
    usleep(20000);
  }
  ck_assert_msg(process_wait(process) == 0, "%s\n%s", script, process_summary(process));
  const Text output = text_format("%.900s", process_output(process, NULL));
  process_free(process);
  return output;
}

static void write_noise(void) {
  static float noise[FRAMES];
  Random random = {1};
  random_fill_gaussian(&random, noise, FRAMES, 0.01);
  SF_INFO info = {.samplerate = RATE, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
  SNDFILE* file = sf_open(text_format("%s/noise.wav", home.text).text, SFM_WRITE, &info);
  ck_assert_int_eq(sf_write_float(file, noise, FRAMES), FRAMES);
  sf_close(file);
}

static void assert_quieter(const char* name) {
  static float samples[FRAMES];
  const Text path = text_format("%s/%s", home.text, name);
  SF_INFO info = {0};
  SNDFILE* file = sf_open(path.text, SFM_READ, &info);
  ck_assert_int_eq(sf_read_float(file, samples, FRAMES), FRAMES);
  sf_close(file);
  unlink(path.text);
  double energy = 0.0;
  for (size_t n = FRAMES - RATE; n < FRAMES; ++n) {
    energy += (double)samples[n] * samples[n];
  }
  const double reduction = 20.0 * log10(0.01 / sqrt(energy / RATE));
  ck_assert_msg(reduction > 12.0 && reduction < 40.0, "%s is %g dB quieter", name, reduction);
}

static void assert_denoises(const char* bindir, const char* lv2dir) {
  shell(
      text_format("LV2_PATH=$PWD/%s lv2apply -i noise.wav -o applied.wav urn:twiddle:denoise", lv2dir).text);
  assert_quieter("applied.wav");
  shell(text_format("%s/twiddle render denoise noise.wav rendered.wav", bindir).text);
  assert_quieter("rendered.wav");
}

static void clone_and_build(void) {
  home = scratch_folder();
  write_noise();
  shell("\"$TWIDDLE_SOURCE/waf\" dist --destdir=\"$PWD\"\n"
        "mkdir origin && tar -xf twiddle-*.tar.gz -C origin --strip-components=1\n"
        "git -C origin init -q && git -C origin add .\n"
        "git -C origin -c user.name=Test -c user.email= commit -qm Archive\n"
        "git clone -q \"file://$PWD/origin\" clone\n"
        // Nothing that the compiler reads is lost on the way.
        "for part in dsp plugin tools ttl; do\n"
        "  diff -rq -x __pycache__ -x '*~' -x '.*' \"$TWIDDLE_SOURCE/$part\" clone/$part\n"
        "done\n"
        // Sharing the waf that is there already keeps the test off the network.
        "if [ -d \"$TWIDDLE_SOURCE/.tools\" ]; then ln -s \"$TWIDDLE_SOURCE/.tools\" clone/; fi\n"
        "clone/waf configure build --prefix=/opt/tw --libdir=/opt/tw/libraries");
}

static void assert_library_serves_programs(void) {
  const char* found =
      "export PKG_CONFIG_PATH=$PWD/root/opt/tw/libraries/pkgconfig PKG_CONFIG_SYSROOT_DIR=$PWD/root\n"
      "export LD_LIBRARY_PATH=$PWD/root/opt/tw/libraries\n";
  shell(text_format(
            "%s"
            "flags='-std=c11 -Wall -Wextra -Werror clone/examples/gate.c'\n"
            "cc $flags -o gate $(pkg-config --cflags --libs twiddle)\n"
            "cc $flags -static -o gate-static $(pkg-config --static --cflags --libs twiddle)\n"
            "grep -q 'NEEDED.*libtwiddle.so.1]' <(readelf -d gate)\n"
            "(cd root/opt/tw/include && printf '#include <%%s>\\n' twiddle/*.h) >all.cpp\n"
            "echo 'int main() { return !twiddle_real_fft_new(8) || twiddle_stft_new(0, 0, 0); }' >>all.cpp\n"
            "c++ -Wall -Wextra -Wpedantic -Werror all.cpp -o all $(pkg-config --cflags --libs twiddle)\n"
            "c++ -x c++ clone/examples/gate.c -fsyntax-only $(pkg-config --cflags twiddle)\n"
            "./all",
            found)
            .text);

  // A loud tone passes the gate in time, and the faint noise under it does not.
  static float tone[RATE];
  static float noisy[RATE];
  Random random = {2};
  for (size_t n = 0; n < RATE; ++n) {
    tone[n] = (float)(0.5 * sin(0.1 * (double)n) * pow(sin(M_PI * (double)n / RATE), 2.0));
    noisy[n] = tone[n] + (float)(0.002 * random_gaussian(&random));
  }
  file_write(text_format("%s/in.raw", home.text).text, noisy, sizeof(noisy));
  shell(text_format("%s ./gate <in.raw >out.raw && ./gate-static <in.raw | cmp - out.raw", found).text);
  size_t size = 0;
  float* gated = (void*)file_read(text_format("%s/out.raw", home.text).text, &size);
  ck_assert_uint_eq(size, sizeof(noisy));
  double error = 0.0;
  for (size_t n = 0; n < RATE; ++n) {
    error += pow((double)gated[n] - tone[n], 2.0);
  }
  free(gated);
  ck_assert_double_lt(sqrt(error / RATE), 0.0007);
}

static void assert_exports_are_public_and_complete(void) {
  const Text differences = shell(
      "diff <(nm -D --defined-only root/opt/tw/libraries/libtwiddle.so | cut -d' ' -f3 | sort) \\\n"
      "  <(sed 's|//.*||' root/opt/tw/include/twiddle/*.h | grep -o 'twiddle_[a-z0-9_]*(' | tr -d '(' |\n"
      "    sort -u) || true\n"
      "nm -g --defined-only root/opt/tw/libraries/libtwiddle.a | awk 'NF == 3 && $3 !~ /^twiddle_/'");
  ck_assert_str_eq(differences.text, "");
}

START_TEST(an_installation_works_and_leaves_nothing) {
  shell("mkdir root && touch root/other && clone/waf install --destdir=\"$PWD/root\"\n"
        "test -f root/opt/tw/share/man/man1/twiddle.1");
  assert_denoises("root/opt/tw/bin", "root/opt/tw/libraries/lv2");
  assert_library_serves_programs();
  assert_exports_are_public_and_complete();
  shell("clone/waf uninstall --destdir=\"$PWD/root\"");
  ck_assert_str_eq(shell("find root -mindepth 1").text, "root/other\n");
}
END_TEST

// The dependencies from outside are on this system, not under that root.
#define DPKG "PATH=$PATH:/usr/sbin:/sbin dpkg --root=\"$PWD/system\" --force-not-root,depends --log=/dev/null"

static void assert_packages_describe_themselves(void) {
  const Text depends = shell("dpkg-deb --field twiddle_[0-9]*.deb Depends");
  for (const char* const* name =
           STRINGS("libc6", "liblilv-0-0", "libsndfile1", "libsoxr0", "libcairo2", "libx11-6", "libtwiddle1");
       *name; ++name) {
    ck_assert_msg(strstr(depends.text, *name), "%s is not among %s", *name, depends.text);
  }
  const Text contacts =
      shell("for deb in twiddle_*.deb; do dpkg-deb --field $deb Maintainer; done | uniq\n"
            "dpkg-parsechangelog -S Maintainer -l system/usr/share/doc/twiddle/changelog.*");
  ck_assert_str_eq(contacts.text, "Test <test@example.org>\nTest <test@example.org>\n");
  const Text owners = shell(DPKG " --search '*/libtwiddle.so*' '*/fft.h' | sed 's|/.*/||' | LC_ALL=C sort");
  ck_assert_msg(
      strstr(owners.text,
             "libtwiddle-dev: fft.h\nlibtwiddle-dev: libtwiddle.so\nlibtwiddle1: libtwiddle.so.1\n"),
      "%s", owners.text);
}

/// Twiddle 1.0.0 came as one package, with the files of all three.
static void install_unsplit_package(void) {
  shell("for deb in twiddle_*.deb; do dpkg-deb --extract $deb unsplit; done\n"
        "rm -r unsplit/usr/share/doc/lib* && mkdir -m 755 unsplit/DEBIAN\n"
        "dpkg-deb --field twiddle_[0-9]*.deb Package Architecture Maintainer Description "
        ">unsplit/DEBIAN/control\n"
        "echo 'Version: 1.0.0' >>unsplit/DEBIAN/control && dpkg-deb --build unsplit\n"
        "mkdir -p system/var/lib/dpkg && " DPKG " --install unsplit.deb");
}

START_TEST(the_debian_packages_replace_the_first_one_work_and_leave_nothing) {
  shell("DEBFULLNAME=Test DEBEMAIL=test@example.org clone/waf deb --destdir=\"$PWD\"\n"
        "apt-get install --simulate ./twiddle_*.deb");
  install_unsplit_package();
  // The library first, while the old package still owns its files
  shell(DPKG " --auto-deconfigure --install twiddle_lib*.deb twiddle_[0-9]*.deb\n"
             "diff -r -x doc unsplit/usr system/usr");
  assert_packages_describe_themselves();
  assert_denoises("system/usr/bin", "system/usr/lib/lv2");
  shell(DPKG " --remove twiddle libtwiddle-dev libtwiddle1");
  ck_assert_str_eq(shell("ls system").text, "var\n");
}
END_TEST

START_TEST(a_build_for_one_user_needs_no_root_x11_or_ffmpeg) {
  shell("clone/waf configure install --lv2-user --no-ui --no-ffmpeg >log\n"
        "grep -q '/.local/bin is not in your PATH' log\n"
        "if grep -q libavformat .local/bin/twiddle; then exit 1; fi\n"
        "! grep -q X11UI .lv2/twiddle.lv2/manifest.ttl && ! test -e .lv2/twiddle.lv2/twiddle_ui.so");
  ck_assert_str_eq(shell("readelf -d .lv2/twiddle.lv2/*.so .local/bin/twiddle | grep X11 || true").text, "");
  assert_denoises(".local/bin", ".lv2");
  shell("clone/waf uninstall");
  ck_assert_str_eq(shell("find . -path './.l*' ! -type d").text, "");
}
END_TEST

START_TEST(options_count_without_configure_and_paths_start_at_the_caller) {
  shell(
      "clone/waf install --no-ui --prefix=/opt/other --destdir stage\n"
      "test -x stage/opt/other/bin/twiddle\n"
      // Not UTF-8, as on an old disk.
      "cp noise.wav $'bruit\\xE9.wav'\n"
      "LC_ALL=C.UTF-8 PYTHONIOENCODING=utf-8:strict clone/waf demo --no-ui --input=bruit$'\\xE9'.wav &>log\n"
      "grep -q 'Noise reduction' log\n"
      "if grep Traceback log; then exit 1; fi");
}
END_TEST

/// What `./waf setup WORDS` would ask apt for on a system that has nothing.
static Text packages_for(const char* words) {
  return shell(
      text_format("mkdir -p mocks && cd mocks && echo 'exit 1' >dpkg-query && echo 'exec \"$@\"' >sudo\n"
                  "echo '[[ $* = *install* ]] || exit 0; echo \"$*\" >~/asked; exit 1' >apt-get\n"
                  "sed -i '1i#!/bin/bash' * && chmod +x * && cd && rm -f asked\n"
                  "PATH=~/mocks:$PATH clone/waf setup %s &>log || cat asked",
                  words)
          .text);
}

START_TEST(setup_asks_only_for_what_is_needed_and_removes_nothing) {
  const Text demo = packages_for("configure demo");
  ck_assert(strstr(demo.text, "alsa-utils") && strstr(demo.text, "libx11-dev") && !strstr(demo.text, "jack"));
  ck_assert(strstr(demo.text, "--no-remove"));
  const Text own = packages_for("demo --input=noise.wav");
  ck_assert(strstr(own.text, "lilv-utils") && !strstr(own.text, "alsa-utils"));
  shell("clone/waf configure --no-ui");
  for (const char* const* words = STRINGS("configure --no-ui", "build"); *words; ++words) {
    const Text bare = packages_for(*words);
    ck_assert_msg(strstr(bare.text, "gcc") && !strstr(bare.text, "x11") && !strstr(bare.text, "cairo"), "%s",
                  bare.text);
  }
}
END_TEST

int main(void) {
  Suite* suite = suite_create("install");
  TCase* tests = add_case(suite, "outside the checkout");
  tcase_set_tags(tests, "hosts");
  tcase_set_timeout(tests, BUILD_SECONDS);
  tcase_add_unchecked_fixture(tests, clone_and_build, NULL);
  tcase_add_test(tests, an_installation_works_and_leaves_nothing);
  if (access("/etc/debian_version", F_OK) == 0) {
    tcase_add_test(tests, the_debian_packages_replace_the_first_one_work_and_leave_nothing);
  }
  tcase_add_test(tests, a_build_for_one_user_needs_no_root_x11_or_ffmpeg);
  tcase_add_test(tests, options_count_without_configure_and_paths_start_at_the_caller);
  tcase_add_test(tests, setup_asks_only_for_what_is_needed_and_removes_nothing);
  return run_suite(suite);
}
