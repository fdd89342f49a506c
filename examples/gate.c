// A spectral gate: silences every frequency that is quieter than a threshold.
// It reads raw 32-bit float mono samples and writes as many, lined up with them.
//
//     cc gate.c -o gate $(pkg-config --cflags --libs twiddle)
//     sox in.wav -t f32 -c 1 -r 48k - | ./gate | sox -t f32 -c 1 -r 48k - out.wav

#include <twiddle/stft.h>

#include <stdio.h>
#include <string.h>

enum { FRAME = 2048, BLOCK = 256 };

static void gate(void* user, const TwiddleFrame* frame) {
  const float threshold = *(const float*)user;
  float* re = frame->re[0];
  float* im = frame->im[0];
  for (size_t k = 0; k < frame->bins; ++k) {
    if (re[k] * re[k] + im[k] * im[k] < threshold * threshold) {
      re[k] = im[k] = 0.0f;
    }
  }
}

int main(void) {
  float threshold = 0.001f; // A sine at -60 dBFS
  const TwiddleStftConfig config = {.size = FRAME, .channels = 1};
  TwiddleStft* stft = twiddle_stft_new(&config, gate, &threshold);
  if (!stft) {
    fputs("gate: out of memory\n", stderr);
    return 1;
  }

  // The output lags: skip that many samples at the start, and push the last ones out with silence.
  size_t to_skip = twiddle_stft_latency(stft);
  size_t to_flush = to_skip;
  float block[BLOCK];
  const float* in[] = {block};
  float* out[] = {block};
  for (;;) {
    size_t count = fread(block, sizeof(float), BLOCK, stdin);
    if (!count) {
      count = to_flush < BLOCK ? to_flush : BLOCK;
      to_flush -= count;
      memset(block, 0, sizeof(block));
    }
    if (!count) {
      break;
    }
    twiddle_stft_run(stft, in, out, count);
    const size_t skipped = to_skip < count ? to_skip : count;
    to_skip -= skipped;
    fwrite(block + skipped, sizeof(float), count - skipped, stdout);
  }

  twiddle_stft_free(stft);
  return ferror(stdin) || fflush(stdout) || ferror(stdout);
}
