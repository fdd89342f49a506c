// The twiddle command: runs Twiddle's plugins on audio files.

#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/options.h"
#include "tools/cli/words.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void print_usage(FILE* stream) {
  fputs("Usage: twiddle clean FILE|FOLDER... [OPTION]...\n"
        "       twiddle render PLUGINS INPUT OUTPUT [CONTROL=VALUE]... [OPTION]...\n"
        "       twiddle render PLUGINS --out-dir FOLDER FILE|FOLDER... [OPTION]...\n"
        "       twiddle list\n"
        "       twiddle info PLUGIN\n"
        "       twiddle plot INPUT [INPUT] PICTURE.png\n"
        "\n"
        "Runs Twiddle's plugins on audio and video files. The output lines up with the\n"
        "input and keeps its length, format and tags. - is standard input or output.\n"
        "\n"
        "Commands:\n"
        "  clean   Remove the noise from speech and set -16 LUFS, into NAME-clean\n"
        "  render  Treat files with one plugin, or with several, as in denoise,eq\n"
        "  list    Name the plugins\n"
        "  info    Show a plugin's controls and presets\n"
        "  plot    Draw a spectrogram and the average spectrum, or before and after\n"
        "\n"
        "Options of clean and render:\n",
        stream);
  options_print(stream);
  fputs("\n"
        "Examples:\n"
        "  twiddle clean interview.m4a talk.mp4 takes/\n"
        "  twiddle render denoise in.wav out.wav reduction=20\n"
        "  twiddle render denoise,eq,tame in.wav out.mp3 eq.b3_gain=2 --loudness -16\n"
        "  twiddle render denoise in.wav out.wav --learn 0:2 --save-preset room\n"
        "  twiddle render denoise --preset room --out-dir clean/ *.flac\n"
        "  twiddle render convolve in.wav out.wav --ir hall.wav --tail mix=30\n"
        "  twiddle render unmask music.wav out.wav --sidechain voice.wav\n"
        "  twiddle plot in.wav out.wav before-and-after.png\n",
        stream);
}

#ifndef HAVE_CAIRO
int command_plot(int argc, char** argv) {
  (void)argc;
  (void)argv;
  console_error(
      "this build cannot plot, as cairo was missing: install its headers (libcairo2-dev on Debian), "
      "then configure and build again");
  return EXIT_FAILURE;
}
#endif

static const struct {
  const char* name;
  int (*run)(int argc, char** argv);
} commands[] = {{"clean", command_clean},
                {"render", command_render},
                {"list", command_list},
                {"info", command_info},
                {"plot", command_plot}};

static bool has_option(int argc, char** argv, const char* option) {
  for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; ++i) {
    if (strcmp(argv[i], option) == 0) {
      return true;
    }
  }
  return false;
}

static int dispatch(int argc, char** argv) {
  if (argc < 2) {
    print_usage(stderr);
    return EXIT_USAGE;
  }
  if (has_option(argc, argv, "--help") || has_option(argc, argv, "-h") || strcmp(argv[1], "help") == 0) {
    print_usage(stdout);
    return EXIT_SUCCESS;
  }
  if (has_option(argc, argv, "--version")) {
    puts("twiddle " TWIDDLE_VERSION);
    return EXIT_SUCCESS;
  }
  Choices choices = {.typed = argv[1]};
  for (size_t i = 0; i < sizeof commands / sizeof *commands; ++i) {
    if (strcmp(argv[1], commands[i].name) == 0) {
      return commands[i].run(argc - 1, argv + 1);
    }
    choices_add(&choices, commands[i].name);
  }
  console_error("there is no command '%s'.%s The commands are %s. See: twiddle --help", argv[1],
                choices_hint(&choices), choices.list);
  return EXIT_USAGE;
}

/// If a standard stream is closed, an output would take its number and get our messages. Its stand-in is open
/// the wrong way, so that using it still fails.
static void occupy_standard_streams(void) {
  for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; ++fd) {
    if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0) {
      exit(EXIT_FAILURE);
    }
  }
}

int main(int argc, char** argv) {
  occupy_standard_streams();
  const int status = dispatch(argc, argv);
  console_stop();
  if (fflush(stdout) != 0 || ferror(stdout)) {
    console_error("cannot write standard output: %s", strerror(errno));
    return EXIT_FAILURE;
  }
  return status;
}
