#include "tests/host/support/jack_server.h"

#include <check.h>

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

// JACK has room for eight servers on a machine, and takes back the place of one that crashed only when
// its name is used again. So tests take turns with a few names.
enum { SERVER_NAMES = 3 };

#define CLIENT_TIMEOUT_MS "20000"

static bool claim_name(JackServer* server, int number) {
  server->name = text_format("twiddle-%s-%u-%d", server->is_realtime ? "soak" : "test", getuid(), number);
  server->lock = open(text_format("/dev/shm/%s.lock", server->name.text).text, O_RDWR | O_CREAT | O_NOFOLLOW,
                      S_IRUSR | S_IWUSR);
  ck_assert_int_ge(server->lock, 0);
  if (flock(server->lock, LOCK_EX | LOCK_NB) == 0) {
    return true;
  }
  close(server->lock);
  return false;
}

// Waiting means trying until it works, and libjack would print each try.
static void ignore_message(const char* message) {
  (void)message;
}

static jack_client_t* try_connect(const JackServer* server, const char* role) {
  jack_status_t status;
  return jack_client_open(jack_server_client_name(server, role).text,
                          (jack_options_t)(JackNoStartServer | JackServerName), &status, server->name.text);
}

// JACK refuses a name while the server that last had it is still a zombie.
static bool launch(JackServer* server, unsigned rate, unsigned period, const Patience* patience) {
  // The server inherits the lock, and so keeps its name until it has gone, even if the test dies first.
  server->process =
      process_start(STRINGS("jackd", server->is_realtime ? "--realtime" : "--no-realtime", "--sync",
                            "--timeout", CLIENT_TIMEOUT_MS, "--name", server->name.text, "-d", "dummy", "-r",
                            text_format("%u", rate).text, "-p", text_format("%u", period).text),
                    &(ProcessOptions){.env = STRINGS("JACK_NO_AUDIO_RESERVATION=1")});
  ck_assert_int_eq(fcntl(server->lock, F_SETFD, FD_CLOEXEC), 0);

  while (process_is_running(server->process) && patience_wait(patience)) {
    jack_client_t* client = try_connect(server, "probe");
    if (client) {
      jack_client_close(client);
      return true;
    }
  }
  ck_assert_msg(strstr(process_errors(server->process), "already active"), "JACK does not start\n%s",
                process_summary(server->process));
  jack_server_stop(server);
  return false;
}

static JackServer start(unsigned rate, unsigned period, bool is_realtime) {
  jack_set_error_function(ignore_message);
  jack_set_info_function(ignore_message);

  JackServer server = {.is_realtime = is_realtime};
  const Patience patience = patience_start();
  for (int number = 0; !claim_name(&server, number) || !launch(&server, rate, period, &patience);) {
    ck_assert_msg(patience_wait(&patience), "every JACK server name is taken");
    number = (number + 1) % SERVER_NAMES;
  }
  setenv("JACK_DEFAULT_SERVER", server.name.text, 1);
  setenv("JACK_NO_START_SERVER", "1", 1);
  return server;
}

JackServer jack_server_start(unsigned rate, unsigned period) {
  return start(rate, period, false);
}

JackServer jack_server_start_realtime(unsigned rate, unsigned period) {
  return start(rate, period, true);
}

void jack_server_stop(JackServer* server) {
  process_free(server->process);
  close(server->lock);
}

Text jack_server_client_name(const JackServer* server, const char* role) {
  return text_format("%s-%d", role, (int)process_id(server->process));
}

jack_client_t* jack_server_connect(const JackServer* server, const char* role) {
  for (const Patience patience = patience_start();;) {
    jack_client_t* client = try_connect(server, role);
    if (client) {
      return client;
    }
    ck_assert_msg(process_is_running(server->process) && patience_wait(&patience), "JACK takes no client\n%s",
                  process_summary(server->process));
  }
}

void jack_server_link(jack_client_t* client, const char* from, const char* to) {
  for (const Patience patience = patience_start();;) {
    const int status = jack_connect(client, from, to);
    if (status == 0 || status == EEXIST) {
      return;
    }
    ck_assert_msg(patience_wait(&patience), "cannot connect %s to %s", from, to);
  }
}
