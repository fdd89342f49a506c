// What an effect gives the shell. plugin/adapters/NAME.c defines `const Adapter NAME_adapter`.
//
// The shell does all that plugins share: ports, clamping, flush-to-zero, bad samples, the delayed dry path,
// mix, output gain, bypass, state, the worker and the display. Members marked real-time run on the audio
// thread.

#ifndef TWIDDLE_PLUGIN_ADAPTER_H
#define TWIDDLE_PLUGIN_ADAPTER_H

#include "plugin/catalog.h"
#include "plugin/files/refusal.h"
#include "plugin/protocol.h"

#include <twiddle/attributes.h>

#include <stdbool.h>
#include <stddef.h>

enum { ADAPTER_MAX_FRAMES = 256 }; ///< The most that one call of process() gets

/// An input sample beyond this (+60 dBFS), or not finite, reaches the effect as 0.
#define ADAPTER_MAX_SAMPLE 1000.0f

/// Something that the effect learns, kept in state as bytes that must not depend on the machine.
/// The shell carries them between threads.
typedef struct {
  const char* key;
  size_t max_size; ///< For any rate and channel count

  /// Optional: the most that this instance publishes, where that is less.
  size_t (*own_size)(const void* effect);

  /// Called after each run(). If what is learned has changed since the last publish() or adopt(), writes all
  /// of it, sets `size` (0 for nothing) and returns true. `bytes` is aligned to 64.
  TWIDDLE_REALTIME bool (*publish)(void* effect, void* bytes, size_t* size);

  /// Any thread, any alignment. Returns NULL if stored bytes can be adopted, else the reason why not.
  const char* (*check)(const void* bytes, size_t size);

  /// Takes over checked bytes, aligned to 64, or forgets if `size` is 0. Comes before configure() in a run().
  TWIDDLE_REALTIME void (*adopt)(void* effect, const void* bytes, size_t size);
} AdapterMemory;

/// Values of the status output that all file plugins share. Refusals are negative.
enum { FILE_STATUS_NONE = 0, FILE_STATUS_READY = 1 };

/// The file that the plugin's path parameter names.
typedef struct {
  size_t status_control;
  const char*
      variable; ///< In the environment: the file that a new instance starts with, for hosts with no state

  /// On the worker or in restore(), beside process(): it may read only what create() fixed in `effect`.
  /// Returns what install() takes, or NULL for a refusal. With `alone`, it must add no file of a like name.
  void* (*load)(const void* effect, const char* path, bool alone, Refusal* refusal);

  /// Never on the audio thread.
  void (*release)(void* loaded);

  /// Offers a loaded file, or NULL for none, after configure(). The effect owns it if it returns true.
  /// It returns false while it has no room; the shell then offers the newest file again in the next run().
  TWIDDLE_REALTIME bool (*install)(void* effect, void* loaded);

  /// Gives up a file that is no longer heard, or returns NULL. destroy() releases those still owned.
  TWIDDLE_REALTIME void* (*retire)(void* effect);
} AdapterFile;

typedef struct {
  /// Returns NULL if memory runs out. `rate` is from 1 kHz to 768 kHz.
  void* (*create)(double rate, size_t channels);
  void (*destroy)(void* effect);

  /// Clears audio history and keeps what was learned or loaded. It also follows create().
  /// From here until the next process(), controls and files apply at once, with no fade.
  void (*reset)(void* effect);

  /// Takes all controls, clamped, in the first run() after reset() and whenever one has changed.
  TWIDDLE_REALTIME void (*configure)(void* effect, const float* controls);

  /// Writes the wet signal: 1 to ADAPTER_MAX_FRAMES frames, in buffers that are aligned and never overlap.
  /// `in` has the main channels, then the sidechain, which is silent when unconnected.
  TWIDDLE_REALTIME void (*process)(void* effect, const float* const* in, float* const* out, size_t frames);

  /// The latency that the last configure() or install() asked for, and the most it can ask for. NULL means
  /// none.
  TWIDDLE_REALTIME size_t (*latency)(const void* effect);
  size_t (*max_latency)(const void* effect);

  /// Optional: writes the effect's own output controls, after each run().
  TWIDDLE_REALTIME void (*report)(const void* effect, float* controls);

  /// Optional: writes TWIDDLE_CURVE_POINTS values, or returns false if it has no such curve now. Called
  /// only while someone looks. Without CURVE_INPUT from here, the shell measures the input and the output.
  TWIDDLE_REALTIME bool (*curve)(void* effect, CurveKind kind, float* points);

  const AdapterMemory* memory; ///< Optional
  const AdapterFile* file;     ///< Optional
} Adapter;

#endif
