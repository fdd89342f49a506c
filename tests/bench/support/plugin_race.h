// Races LV2 plugins, ours and installed peers, in turns in one process.

#ifndef TWIDDLE_BENCH_PLUGIN_RACE_H
#define TWIDDLE_BENCH_PLUGIN_RACE_H

#include "tools/host/instance.h"
#include "tools/host/state.h"

enum { RACE_RATE = 48000, RACE_BLOCK = 64 };

#define RACE_LSP_EQ_URI "http://lsp-plug.in/plugins/lv2/para_equalizer_x16_mono"

typedef struct {
  const char* name;
  const char* uri; ///< urn:twiddle: plugins come from TWIDDLE_BUNDLE, others from the system

  /// Optional: sets controls or restores state on each fresh, active instance. False gives up on this racer.
  bool (*set_up)(HostInstance* instance, void* context);

  /// Optional: automation before each block, which counts from the start of the warm-up. It is not timed.
  void (*each_block)(HostInstance* instance, size_t block, void* context);

  void* context;

  // Results. A block's time is its best over all runs, and holds run() and work_response().
  bool finished; ///< False if the plugin is not installed or could not be set up
  double mean_ns_per_frame;
  double mean_block_us;
  double worst_block_us;
  double process_ns_per_frame; ///< CPU time of the whole process in the best run, workers and threads too
  size_t latency;
} Racer;

/// Zeros, or NULL for the whole, give the defaults.
typedef struct {
  double seconds;         ///< Timed audio in each run; 4 by default
  double warm_up_seconds; ///< Audio before it; 1 by default
  size_t runs;            ///< 7 by default

  /// Looped into every input, and half a turn later into sidechains. By default, noise in bursts.
  const float* signal;
  size_t signal_frames;
} RaceOptions;

/// Fills in the results. Says on standard error why a racer did not finish.
void race_plugins(Racer* racers, size_t count, const RaceOptions* options);

/// Prints a table, with ratios to `peer`, which may be NULL.
void race_print(const Racer* racers, size_t count, const Racer* peer);

/// LSP's equaliser in FIR mode, with eight bells at work.
Racer race_lsp_fir_eq(void);

#endif
