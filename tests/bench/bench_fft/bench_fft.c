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

static const size_t SIZES[] = {64,    128,   256, 512, 1024, 2048, 4096, 8192, 16384,
                               32768, 65536, 320, 480, 960,  1920, 3000, 4800, 48000};

enum {
  SIZE_COUNT = sizeof SIZES / sizeof *SIZES,
  MAX_SIZE = 65536,
  ROUNDS = 40,
  BATCH_SAMPLES = 16384,
};

/// The rows of a table, and those that its mean is over, as indices into SIZES.
typedef struct {
  int first, end, mean_first, mean_end;
} Rows;

static const Rows POWERS_OF_TWO = {0, 11, 3, 10};
static const Rows OTHER_SIZES = {11, SIZE_COUNT, 11, SIZE_COUNT};

// Wide vectors lower some CPUs' clocks for up to 2 ms. A longer turn lets the next runner recover.
static const double TURN_NS = 3e6;

// Twiddle's kernels come first, numbered as TwiddleIsa.
enum {
  FFTW = TWIDDLE_ISA_COUNT,
  AV_TX,
  IPP,
  INTERLEAVED,
  COMPLEX,
  COMPLEX_INTERLEAVED,
  COMPLEX_FFTW,
  COMPLEX_IPP,
  ENTRANTS
};

static const struct {
  const char* name;
  RunnerStart start;
  bool takes_other_sizes;
} OTHERS[ENTRANTS] = {
    [FFTW] = {"FFTW", start_fftw, true},
    [AV_TX] = {"av_tx", start_av_tx, false},
    [IPP] = {"IPP", start_ipp, true},
    [INTERLEAVED] = {"interleaved Twiddle", start_twiddle_interleaved, true},
    [COMPLEX] = {"complex Twiddle", start_twiddle_complex, false},
    [COMPLEX_INTERLEAVED] = {"complex interleaved Twiddle", start_twiddle_complex_interleaved, false},
    [COMPLEX_FFTW] = {"complex FFTW", start_fftw_complex, false},
    [COMPLEX_IPP] = {"complex IPP", start_ipp_complex, false},
};

typedef struct {
  Runner runner;
  double ns; ///< The best time, or NaN if it does not run
} Entry;

typedef struct {
  TwiddleIsa widest;
  Runner buffers; ///< All runners share them, so none is luckier with the caches
  Entry entries[ENTRANTS][SIZE_COUNT];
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
  return entrant < FFTW ? twiddle_isa_name(entrant) : OTHERS[entrant].name;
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

static void enter(Race* race, int entrant, int row) {
  Entry* entry = &race->entries[entrant][row];
  *entry = (Entry){race->buffers, NAN};
  entry->runner.size = SIZES[row];
  use_kernel(entrant < FFTW ? (TwiddleIsa)entrant : race->widest);
  if (entrant < FFTW ? has_kernel(race, entrant) && start_twiddle(&entry->runner)
                     : (row < POWERS_OF_TWO.end || OTHERS[entrant].takes_other_sizes) &&
                           OTHERS[entrant].start(&entry->runner)) {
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
    for (int row = 0; row < SIZE_COUNT; ++row) {
      for (int entrant = 0; entrant < ENTRANTS; ++entrant) {
        take_turn(&race->entries[entrant][row]);
      }
    }
    for (int isa = 0; isa < TWIDDLE_ISA_COUNT; ++isa) {
      take_turn(&race->peaks[isa]);
    }
  }
}

static double speed_up(const Race* race, int entrant, int peer, int row) {
  return race->entries[peer][row].ns / race->entries[entrant][row].ns;
}

static double mean_speed_up(const Race* race, int entrant, int peer, Rows rows) {
  double sum = 0;
  for (int row = rows.mean_first; row < rows.mean_end; ++row) {
    sum += log(speed_up(race, entrant, peer, row));
  }
  return exp(sum / (rows.mean_end - rows.mean_first));
}

// Two real split-radix transforms at the peak rate of the set.
static double floor_ns(const Race* race, int isa, int row) {
  const double operations = 2 * ((2 * log2((double)SIZES[row]) - 4) * (double)SIZES[row] + 6);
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
  for (int row = 0; row < POWERS_OF_TWO.end; ++row) {
    const Entry* entry = &race->entries[isa][row];
    printf("| %5zu | %8.0f | %8.0f |", SIZES[row], entry->ns, race->entries[FFTW][row].ns);
    for (int peer = FFTW; peer <= IPP; ++peer) {
      print_ratio(speed_up(race, isa, peer, row));
    }
    print_ratio(entry->ns / floor_ns(race, isa, row));
    printf(" %.2fe-7 |\n", forward_error(&entry->runner) / sqrt(log2((double)SIZES[row])) * 1e7);
  }
  printf("|  mean | %8s | %8s |", "", "");
  for (int peer = FFTW; peer <= IPP; ++peer) {
    print_ratio(mean_speed_up(race, isa, peer, POWERS_OF_TWO));
  }
  printf(" %8s | %7s |\n\n", "", "");
}

/// The widest kernel in both layouts, against the two peers that take every size.
static void print_layouts(const Race* race, bool is_complex, Rows rows) {
  const int ours[] = {is_complex ? COMPLEX : (int)race->widest,
                      is_complex ? COMPLEX_INTERLEAVED : INTERLEAVED};
  const int peers[] = {is_complex ? COMPLEX_FFTW : FFTW, is_complex ? COMPLEX_IPP : IPP};
  printf("%s forward plus inverse, %s kernel. The last two columns are for the interleaved calls.\n\n",
         is_complex ? "Complex" : "Real", name_of(race->widest));
  puts("|  size |       ns |  vs FFTW |   vs IPP |  vs FFTW |   vs IPP |");
  puts("| ----: | -------: | -------: | -------: | -------: | -------: |");
  for (int row = rows.first; row <= rows.end; ++row) {
    row < rows.end ? printf("| %5zu | %8.0f |", SIZES[row], race->entries[ours[0]][row].ns)
                   : printf("|  mean | %8s |", "");
    for (int column = 0; column < 4; ++column) {
      const int entrant = ours[column / 2];
      const int peer = peers[column % 2];
      print_ratio(row < rows.end ? speed_up(race, entrant, peer, row)
                                 : mean_speed_up(race, entrant, peer, rows));
    }
    puts("");
  }
  puts("");
}

static bool write_chart_data(const Race* race, FILE* file) {
  fputs("size", file);
  for (int entrant = 0; entrant <= IPP; ++entrant) {
    fprintf(file, " %s", name_of(entrant));
  }
  for (int row = 0; row < POWERS_OF_TWO.end; ++row) {
    fprintf(file, "\n%zu", SIZES[row]);
    for (int entrant = 0; entrant <= IPP; ++entrant) {
      fprintf(file, " %.3f", speed_up(race, entrant, FFTW, row));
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
  const char* ipp_target = choose_ipp_target(race.widest == TWIDDLE_ISA_AVX512);
  for (int entrant = 0; entrant < ENTRANTS; ++entrant) {
    for (int row = 0; row < SIZE_COUNT; ++row) {
      enter(&race, entrant, row);
    }
  }
  run_race(&race);
  for (int isa = TWIDDLE_ISA_COUNT - 1; isa >= 0; --isa) {
    if (has_kernel(&race, isa)) {
      print_kernel(&race, isa);
    }
  }
  print_layouts(&race, false, POWERS_OF_TWO);
  print_layouts(&race, false, OTHER_SIZES);
  print_layouts(&race, true, POWERS_OF_TWO);
  puts("Means are geometric. Those of the powers of two are from 512 to 32768.");
  ipp_target ? printf("IPP ran its code %.4s (l9 is AVX2, k0 and later AVX-512).\n\n", ipp_target)
             : puts("IPP is not on the library path.\n");
  const bool written = !chart_data || write_chart_data(&race, chart_data);
  for (int entrant = 0; entrant < ENTRANTS; ++entrant) {
    for (int row = 0; row < SIZE_COUNT; ++row) {
      Entry* entry = &race.entries[entrant][row];
      if (!isnan(entry->ns)) {
        entry->runner.release(&entry->runner);
      }
    }
  }
  free(memory);
  return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
