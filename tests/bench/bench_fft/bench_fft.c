// Races the FFT against its peers, and prints a table for each kernel. docs/performance.md gives the method.
//
//   bench_fft [FILE]    also writes the speed-ups over FFTW to FILE, for chart.gnuplot

#include <twiddle/fft.h>
#include <twiddle/reference.h>

#include "dsp/simd/memory.h"
#include "tests/bench/bench_fft/peak_kernel.h"
#include "tests/bench/bench_fft/runners.h"
#include "tests/bench/support/timing.h"
#include "tests/support/random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  MIN_BITS = 6,
  MAX_BITS = 16,
  MEAN_FROM_BITS = 9,
  MEAN_TO_BITS = 15,
  MAX_SIZE = 1 << MAX_BITS,
  ROUNDS = 40,
  BATCH_SAMPLES = 16384,
};

// Wide vectors lower some CPUs' clocks for up to 2 ms. A longer turn lets the next runner recover.
static const double TURN_NS = 3e6;

// Twiddle's kernels come first, numbered as TwiddleIsa.
enum { FFTW = TWIDDLE_ISA_COUNT, AV_TX, IPP, TWIDDLE_COMPLEX, FFTW_COMPLEX, ENTRANTS };

typedef struct {
  Runner runner;
  double ns; ///< The best time, or NaN if it does not run
} Entry;

typedef struct {
  TwiddleIsa widest;
  Runner buffers; ///< All runners share them, so none is luckier with the caches
  Entry entries[ENTRANTS][MAX_BITS + 1];
  Entry peaks[TWIDDLE_ISA_COUNT];
} Race;

static void* must(void* result) {
  if (!result) {
    perror("bench_fft");
    exit(EXIT_FAILURE);
  }
  return result;
}

static const char* name_of(int entrant) {
  static const char* const others[] = {"FFTW", "av_tx", "IPP", "complex Twiddle", "complex FFTW"};
  return entrant < FFTW ? twiddle_isa_name(entrant) : others[entrant - FFTW];
}

static bool has_kernel(const Race* race, int isa) {
  return isa <= (int)race->widest && twiddle_isa_supported(isa);
}

static void use_kernel(TwiddleIsa isa) {
  setenv("TWIDDLE_ISA", twiddle_isa_name(isa), 1);
}

// A runner that computes something else must not win.
static void check_round_trip(const Runner* runner, int entrant) {
  random_fill_uniform(&(Random){1}, runner->signal, 2 * MAX_SIZE, 1);
  memset(runner->back, 0, runner->size * sizeof(float));
  runner->run(runner);
  for (size_t n = 0; n < runner->size; ++n) {
    if (!(fabsf(runner->back[n] / (float)runner->size - runner->signal[n]) < 1e-5F)) {
      fprintf(stderr, "%s does not give the signal back at size %zu\n", name_of(entrant), runner->size);
      exit(EXIT_FAILURE);
    }
  }
}

static void enter(Race* race, int entrant, int bits) {
  static const RunnerStart others[] = {start_fftw, start_av_tx, start_ipp, start_twiddle_complex,
                                       start_fftw_complex};
  Entry* entry = &race->entries[entrant][bits];
  *entry = (Entry){race->buffers, NAN};
  entry->runner.size = (size_t)1 << bits;
  use_kernel(entrant < FFTW ? (TwiddleIsa)entrant : race->widest);
  if (entrant < FFTW ? has_kernel(race, entrant) && start_twiddle(&entry->runner)
                     : others[entrant - FFTW](&entry->runner)) {
    check_round_trip(&entry->runner, entrant);
    entry->ns = INFINITY;
  }
}

static void take_turn(Entry* entry) {
  const size_t repeats = (BATCH_SAMPLES - 1) / entry->runner.size + 1;
  double now = timing_now_ns();
  for (const double end = now + TURN_NS; !isnan(entry->ns) && now < end;) {
    const double start = now;
    for (size_t i = 0; i < repeats; ++i) {
      entry->runner.run(&entry->runner);
    }
    now = timing_now_ns();
    entry->ns = fmin(entry->ns, (now - start) / (double)repeats);
  }
}

// Every round visits everything, so that each entry meets the machine's quiet moments.
static void run_race(Race* race) {
  for (int isa = 0; isa < TWIDDLE_ISA_COUNT; ++isa) {
    race->peaks[isa] = (Entry){race->buffers, has_kernel(race, isa) ? INFINITY : NAN};
    race->peaks[isa].runner.run = TWIDDLE_PICK_KERNEL(peak_kernel, isa)->run;
  }
  for (int round = 0; round < ROUNDS; ++round) {
    for (int bits = MIN_BITS; bits <= MAX_BITS; ++bits) {
      for (int entrant = 0; entrant < ENTRANTS; ++entrant) {
        take_turn(&race->entries[entrant][bits]);
      }
    }
    for (int isa = 0; isa < TWIDDLE_ISA_COUNT; ++isa) {
      take_turn(&race->peaks[isa]);
    }
  }
}

static double speed_up(const Race* race, int entrant, int peer, int bits) {
  return race->entries[peer][bits].ns / race->entries[entrant][bits].ns;
}

static double mean_speed_up(const Race* race, int entrant, int peer) {
  double sum = 0;
  for (int bits = MEAN_FROM_BITS; bits <= MEAN_TO_BITS; ++bits) {
    sum += log(speed_up(race, entrant, peer, bits));
  }
  return exp(sum / (MEAN_TO_BITS - MEAN_FROM_BITS + 1));
}

// Two real split-radix transforms at the peak rate of the set.
static double floor_ns(const Race* race, int isa, int bits) {
  const double operations = 2 * (ldexp(2 * bits - 4, bits) + 6);
  return operations * race->peaks[isa].ns / TWIDDLE_PICK_KERNEL(peak_kernel, isa)->operations;
}

// The forward transform's relative L2 error on noise.
static double forward_error(const Runner* runner) {
  TwiddleComplex* exact = must(twiddle_alloc(runner->size, sizeof *exact));
  float* re = runner->spectrum;
  float* im = runner->back;
  double error = 0;
  double energy = 0;
  for (size_t start = 0; start < MAX_SIZE; start += runner->size) {
    for (size_t n = 0; n < runner->size; ++n) {
      exact[n] = (TwiddleComplex){runner->signal[start + n], 0};
    }
    twiddle_dit(exact, runner->size, TWIDDLE_FORWARD);
    twiddle_real_fft_forward(runner->forward, runner->signal + start, re, im);
    for (size_t k = 0; k <= runner->size / 2; ++k) {
      error += pow(re[k] - exact[k].re, 2) + pow(im[k] - exact[k].im, 2);
      energy += pow(exact[k].re, 2) + pow(exact[k].im, 2);
    }
  }
  free(exact);
  return sqrt(error / energy);
}

static double plan_ms(TwiddleIsa isa) {
  use_kernel(isa);
  double best = INFINITY;
  for (int round = 0; round < ROUNDS; ++round) {
    const double start = timing_now_ns();
    TwiddleRealFft* fft = must(twiddle_real_fft_new(MAX_SIZE));
    best = fmin(best, timing_now_ns() - start);
    twiddle_real_fft_free(fft);
  }
  return best / 1e6;
}

static void print_ratio(double ratio) {
  isnan(ratio) ? printf(" %8s |", "-") : printf(" %7.2fx |", ratio);
}

static void print_kernel(const Race* race, int isa) {
  printf("Real forward plus inverse, %s kernel. A plan for %d takes %.2f ms.\n\n", name_of(isa), MAX_SIZE,
         plan_ms(isa));
  puts("|  size |       ns |  FFTW ns |  vs FFTW | vs av_tx |   vs IPP | of floor | error / sqrt(log2 size) "
       "|");
  puts("| ----: | -------: | -------: | -------: | -------: | -------: | -------: | ------: |");
  for (int bits = MIN_BITS; bits <= MAX_BITS; ++bits) {
    const Entry* entry = &race->entries[isa][bits];
    printf("| %5d | %8.0f | %8.0f |", 1 << bits, entry->ns, race->entries[FFTW][bits].ns);
    for (int peer = FFTW; peer <= IPP; ++peer) {
      print_ratio(speed_up(race, isa, peer, bits));
    }
    print_ratio(entry->ns / floor_ns(race, isa, bits));
    printf(" %.2fe-7 |\n", forward_error(&entry->runner) / sqrt(bits) * 1e7);
  }
  printf("|  mean | %8s | %8s |", "", "");
  for (int peer = FFTW; peer <= IPP; ++peer) {
    print_ratio(mean_speed_up(race, isa, peer));
  }
  printf(" %8s | %7s |\n\n", "", "");
}

static void print_complex(const Race* race) {
  printf("Complex forward plus inverse, %s kernel.\n\n", name_of(race->widest));
  puts("|  size |       ns |  FFTW ns |  vs FFTW |\n| ----: | -------: | -------: | -------: |");
  for (int bits = MIN_BITS; bits <= MAX_BITS; ++bits) {
    printf("| %5d | %8.0f | %8.0f |", 1 << bits, race->entries[TWIDDLE_COMPLEX][bits].ns,
           race->entries[FFTW_COMPLEX][bits].ns);
    print_ratio(speed_up(race, TWIDDLE_COMPLEX, FFTW_COMPLEX, bits));
    puts("");
  }
  printf("|  mean | %8s | %8s |", "", "");
  print_ratio(mean_speed_up(race, TWIDDLE_COMPLEX, FFTW_COMPLEX));
  printf("\n\nMeans are geometric, over sizes %d to %d.\n\n", 1 << MEAN_FROM_BITS, 1 << MEAN_TO_BITS);
}

static bool write_chart_data(const Race* race, FILE* file) {
  fputs("size", file);
  for (int entrant = 0; entrant <= IPP; ++entrant) {
    fprintf(file, " %s", name_of(entrant));
  }
  for (int bits = MIN_BITS; bits <= MAX_BITS; ++bits) {
    fprintf(file, "\n%d", 1 << bits);
    for (int entrant = 0; entrant <= IPP; ++entrant) {
      fprintf(file, " %.3f", speed_up(race, entrant, FFTW, bits));
    }
  }
  fputs("\n", file);
  return fclose(file) == 0;
}

int main(int argc, char** argv) {
  FILE* chart_data = argc > 1 ? must(fopen(argv[1], "w")) : NULL;
  timing_pin_to_core();
  float* memory = must(twiddle_alloc(6 * MAX_SIZE, sizeof(float)));
  Race race = {.widest = twiddle_isa_choose(),
               .buffers = {.size = MAX_SIZE,
                           .signal = memory,
                           .spectrum = memory + 2 * MAX_SIZE,
                           .back = memory + 4 * MAX_SIZE}};
  for (int entrant = 0; entrant < ENTRANTS; ++entrant) {
    for (int bits = MIN_BITS; bits <= MAX_BITS; ++bits) {
      enter(&race, entrant, bits);
    }
  }
  run_race(&race);
  for (int isa = TWIDDLE_ISA_COUNT - 1; isa >= 0; --isa) {
    if (has_kernel(&race, isa)) {
      print_kernel(&race, isa);
    }
  }
  print_complex(&race);
  const bool written = !chart_data || write_chart_data(&race, chart_data);
  for (int entrant = 0; entrant < ENTRANTS; ++entrant) {
    for (int bits = MIN_BITS; bits <= MAX_BITS; ++bits) {
      Entry* entry = &race.entries[entrant][bits];
      if (!isnan(entry->ns)) {
        entry->runner.release(&entry->runner);
      }
    }
  }
  free(memory);
  return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
