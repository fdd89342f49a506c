// An instance held in one of its modes. What goes wrong here fails the running test.

#ifndef TWIDDLE_TESTS_RIG_H
#define TWIDDLE_TESTS_RIG_H

#include "plugin/shell/inline_display_extension.h"
#include "tests/host/support/audio.h"
#include "tests/host/test_contract/contract.h"
#include "tests/host/test_contract/modes.h"
#include "tests/host/test_contract/store.h"
#include "tests/support/random.h"
#include "tools/host/state.h"

#include <stdatomic.h>

#define RATE 48000.0
#define CHEAP_RATE 8000.0 ///< Where the rate does not matter: frames are a quarter as long

enum {
  RIG_BLOCK = 512,
  RIG_FRAMES = 40000, ///< At RATE, long enough for several of the largest hops to come out
};

typedef struct {
  double rate;        ///< 0 is RATE
  bool neutral;       ///< Else the controls are set so that the effect is heard
  bool manual_worker; ///< As in HostOptions
  bool no_features;
  const LV2_Feature* extra_feature; ///< In place of the inline display's, and of the host's own worker
} RigOptions;

typedef struct {
  Mode mode;
  RigOptions options;
  const HostPlugin* plugin;
  HostInstance* instance;
  Store blank; ///< The state of a new instance
  InlineDisplayHost inline_host;
  LV2_Feature inline_feature;
  atomic_bool draw_is_due;
} Rig;

/// Active and in its mode, and has not run yet. `options` may be NULL.
Rig* rig_new(const Mode* mode, const RigOptions* options);

/// Like rig_new(), but a frozen mode has had something to capture.
Rig* rig_start(const Mode* mode, const RigOptions* options);

/// Like rig_new(), but without the mode's file or profile.
Rig* rig_new_without_state(const Mode* mode, const RigOptions* options);

void rig_free(Rig* rig);

/// Puts the instance into another mode as if it were new, which costs less than making one.
void rig_enter(Rig* rig, const Mode* mode);

/// Deactivates and activates.
void rig_restart(Rig* rig);

/// Does what the mode's window or inline display would do between blocks.
void rig_look(Rig* rig);

InlineImage* rig_draw(Rig* rig, uint32_t width, uint32_t max_height);

/// Runs one block that begins at that frame of both buffers.
void rig_run(Rig* rig, const Audio* in, const Audio* out, size_t start, size_t frames);

/// Runs frames in blocks of RIG_BLOCK.
void rig_play(Rig* rig, const Audio* in, const Audio* out, size_t start, size_t frames);

/// Plays all of `in`, and returns the output.
Audio rig_render(Rig* rig, const Audio* in);

/// Plays all of `in`, and drops the output.
void rig_feed(Rig* rig, const Audio* in);

/// Plays `in` with `learn` on.
void rig_learn(Rig* rig, const Audio* in);

/// Real-time. Gives one control a random value in its range.
void rig_disturb(Rig* rig, Random* random);

/// Renders through an instance of its own from rig_start().
Audio render_in_mode(const Mode* mode, const RigOptions* options, const Audio* in);

/// Fails unless both are the same to the bit.
void expect_same(const Rig* rig, const Audio* heard, const Audio* expected, const char* what);

/// Fails unless each channel is as loud in both, within 1 dB.
void expect_same_level(const Rig* rig, const Audio* heard, const Audio* expected, const char* what);

/// Plays all of `in`, and fails unless the output is `expected` to the bit.
void expect_render(Rig* rig, const Audio* in, const Audio* expected, const char* what);

/// Fails unless `out` is `in`, delayed by the latency, to -120 dB from frame `start` on.
/// Returns whether it is exact.
bool expect_delayed(const Rig* rig, const Audio* in, const Audio* out, size_t start);

/// Writes a stereo impulse response of decaying noise, long enough to need several partition sizes.
Text write_response(const HostPlugin* plugin, const char* folder, double rate, unsigned seed);

#endif
