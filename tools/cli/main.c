// The twiddle command: runs Twiddle's plugins on audio files.

#include "tools/cli/commands.h"
#include "tools/cli/console.h"
#include "tools/cli/words.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char usage[] =
    "Usage: twiddle list\n"
    "       twiddle info PLUGIN\n"
    "       twiddle render PLUGIN INPUT OUTPUT [CONTROL=VALUE]... [OPTION]...\n"
    "       twiddle render PLUGIN --out-dir FOLDER INPUT... [CONTROL=VALUE]...\n"
    "       twiddle plot INPUT [INPUT] PICTURE.png\n"
    "\n"
    "Runs Twiddle's plugins on audio files. The output lines up with the input and\n"
    "keeps its length, format and tags. A file named - is standard input or output.\n"
    "\n"
    "Commands:\n"
    "  list    Name the plugins\n"
    "  info    Show a plugin's controls and presets\n"
    "  render  Treat one file, or many\n"
    "  plot    Draw a spectrogram and the average spectrum, or before and after\n"
    "\n"
    "Options of render:\n"
    "  -p, --preset NAME       Start from a preset, by name or path\n"
    "      --learn START:END   Learn from that stretch of seconds first\n"
    "      --save-preset NAME  Save the controls and what was learned, in ~/.lv2\n"
    "      --ir FILE           Load an impulse response\n"
    "      --tail              Append the sound that follows the input's end\n"
    "      --sidechain FILE    Feed a file to the sidechain\n"
    "      --out-dir FOLDER    Write each input to its own name in this folder\n"
    "      --format FORMAT     wav, rf64, w64, aiff, caf, au, flac, ogg, opus or mp3\n"
    "      --bits BITS         8, 16, 24, 32 or float\n"
    "  -j, --jobs COUNT        Use this many cores, not all\n"
    "  -q, --quiet             Show no progress and no warnings\n"
    "\n"
    "  -h, --help              Show this help\n"
    "      --version           Show the version\n"
    "\n"
    "Examples:\n"
    "  twiddle render denoise in.wav out.wav reduction=20\n"
    "  twiddle render denoise in.wav out.wav --learn 0:2 --save-preset room\n"
    "  twiddle render denoise --preset room --out-dir clean/ *.flac\n"
    "  twiddle render convolve in.wav out.wav --ir hall.wav --tail mix=30\n"
    "  twiddle render unmask music.wav out.wav --sidechain voice.wav\n"
    "  twiddle plot in.wav out.wav before-and-after.png\n";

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
} commands[] = {
    {"list", command_list}, {"info", command_info}, {"render", command_render}, {"plot", command_plot}};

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
    fputs(usage, stderr);
    return EXIT_USAGE;
  }
  if (has_option(argc, argv, "--help") || has_option(argc, argv, "-h") || strcmp(argv[1], "help") == 0) {
    fputs(usage, stdout);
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
