// A private JACK server on the dummy driver. It is synchronous, so a busy machine loses no samples.

#ifndef TWIDDLE_TESTS_JACK_SERVER_H
#define TWIDDLE_TESTS_JACK_SERVER_H

#include "tests/host/support/process.h"
#include "tests/host/support/scratch.h"

#include <jack/jack.h>

typedef struct {
  Text name;
  Process* process;
  int lock;
  bool is_realtime;
} JackServer;

/// Returns once the server takes clients. Sets JACK_DEFAULT_SERVER and JACK_NO_START_SERVER in this
/// process, so that its own clients and its children reach this server and no other.
JackServer jack_server_start(unsigned rate, unsigned period);

/// The same, with real-time scheduling where the user is allowed it, and under a name that no test waits for.
JackServer jack_server_start_realtime(unsigned rate, unsigned period);

/// Close all clients first.
void jack_server_stop(JackServer* server);

/// JACK names a client's socket after the client alone, so the name must be unique on the machine.
/// Use this for children too, as in `jalv -n NAME`.
Text jack_server_client_name(const JackServer* server, const char* role);

/// Opens a client that is not yet active.
jack_client_t* jack_server_connect(const JackServer* server, const char* role);

/// Connects two ports by their full names, as soon as both exist and their clients are active.
void jack_server_link(jack_client_t* client, const char* from, const char* to);

#endif
