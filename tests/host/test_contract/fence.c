#include "tests/host/test_contract/fence.h"

#include <string.h>
#include <sys/mman.h>

enum { YARD_BYTES = 65536 }; // A whole number of pages on any machine

void* fenced_bytes(size_t size) {
  static char* yard;
  if (!yard) {
    yard = mmap(NULL, 2 * YARD_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ck_assert(yard != MAP_FAILED && mprotect(yard, YARD_BYTES, PROT_READ | PROT_WRITE) == 0);
  }
  ck_assert_uint_le(size, YARD_BYTES);
  return memset(yard + YARD_BYTES - size, 0, size);
}

void connect_atom_ports(Rig* rig, bool inputs, void* buffer) {
  FOR_EACH_PORT(port, rig->plugin) {
    if (port->kind == HOST_PORT_ATOM && port->is_input == inputs) {
      lilv_instance_connect_port(host_lilv_instance(rig->instance), port->index, buffer);
    }
  }
}
