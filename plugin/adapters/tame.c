#include "plugin/adapters/dynamics.h"

static void* create(double rate, size_t channels) {
  return twiddle_dynamics_new(TWIDDLE_DYNAMICS_TAME, rate, channels);
}

const Adapter tame_adapter = DYNAMICS_ADAPTER(create);
