#include "dsp/convolver/loader.h"

#include "dsp/stream/sizes.h"

#include <string.h>

void twiddle_loader_start(TwiddleLoader* loader, size_t length) {
  loader->length = length;
  loader->path_count = 0;
  loader->level = 0;
  loader->partition = 0;
  loader->step = 0;
}

const float* twiddle_loader_find(const TwiddleLoader* loader, const float* taps) {
  for (size_t p = 0; p < loader->path_count; ++p) {
    if (loader->taps[p] == taps) {
      return loader->paths[p];
    }
  }
  return NULL;
}

// Copies `count` taps from `first` on, with zeros past the response's end.
static void copy_taps(const TwiddleLoader* loader, size_t first, size_t count, float scale, float* out) {
  const float* const taps = loader->taps[loader->path_count - 1];
  const size_t left = first < loader->length ? loader->length - first : 0;
  const size_t present = twiddle_min_size(left, count);
  for (size_t n = 0; n < present; ++n) {
    out[n] = taps[first + n] * scale;
  }
  memset(out + present, 0, (count - present) * sizeof(float));
}

void twiddle_loader_add(TwiddleLoader* loader, const float* taps, float* path) {
  loader->taps[loader->path_count] = taps;
  loader->paths[loader->path_count++] = path;
  copy_taps(loader, 0, TWIDDLE_CONVOLVER_TICK, 1.0f, path);
}

// A partition takes a step for each leaf to copy, then the passes, then one for each leaf to transform.
static void run_step(TwiddleLoader* loader, TwiddleLevel* level) {
  const TwiddleSlicedFft* const fft = &level->fft;
  const TwiddleSplit work = loader->work;
  const size_t step = loader->step++;
  if (step < fft->leaves) {
    const size_t start = step * fft->leaf_size;
    copy_taps(loader, level->first_tap + loader->partition * level->size + start, fft->leaf_size,
              1.0f / (float)level->size, work.re + start);
    memset(work.im + start, 0, fft->leaf_size * sizeof(float));
  } else if (step < fft->leaves + fft->pass_steps) {
    twiddle_sliced_fft_split(fft, step - fft->leaves, &work, &work);
  } else {
    const size_t leaf = step - fft->leaves - fft->pass_steps;
    float* const spectra = loader->paths[loader->path_count - 1] + level->offset;
    twiddle_sliced_fft_forward_leaf(fft, leaf, &work, &work);
    for (size_t bin = leaf * fft->leaf_size; bin < (leaf + 1) * fft->leaf_size; bin += TWIDDLE_CHUNK_BINS) {
      fft->kernel->store(twiddle_split_at(work, bin),
                         spectra + twiddle_level_chunk(level, bin, loader->partition));
    }
    if (leaf + 1 == fft->leaves) {
      loader->step = 0;
      ++loader->partition;
    }
  }
}

bool twiddle_loader_run(TwiddleLoader* loader, size_t budget) {
  for (size_t spent = 0; loader->path_count && spent < budget;) {
    if (loader->level == loader->level_count) {
      loader->level = 0;
      --loader->path_count;
      continue;
    }
    TwiddleLevel* const level = &loader->levels[loader->level];
    if (loader->partition == twiddle_level_partitions(level, loader->length)) {
      loader->partition = 0;
      ++loader->level;
    } else {
      run_step(loader, level);
      spent += level->fft.leaf_size;
    }
  }
  return !loader->path_count;
}
