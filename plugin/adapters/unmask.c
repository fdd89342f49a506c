#include "plugin/adapters/dynamics.h"

static void* create(double rate, size_t channels) {
  return twiddle_dynamics_new(TWIDDLE_DYNAMICS_UNMASK, rate, channels);
}

const Adapter unmask_adapter = DYNAMICS_ADAPTER(create);
