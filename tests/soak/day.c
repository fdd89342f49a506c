// A day is a row of rounds, each a random session and then a trial. A round's length is a power of two, and
// the judged part of its trial lies across its end, so that 2^31 and 2^32 frames pass while the output is
// compared. The last hour repeats the sessions of the first.
//
// A change of mode or file starts parts of a plugin afresh, which would hide their age. So only a stereo
// plugin has them all day. A mono one is left calm, and has them in an hour of its own afterwards.

#include "tests/soak/footprint.h"
#include "tests/soak/session.h"
#include "tests/soak/soak.h"
#include "tests/soak/trial.h"

#include <check.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define MOST_DIFFERENCE_DB (-80.0)
#define MOST_READING_DIFFERENCE 0.1

// Denoise and Voice keep something of all that they have heard, so they are judged by how well they clean.
#define MOST_CLEANER_DIFFERENCE_DB (-20.0)
#define LEAST_CLEANING_DB 3.0
#define MOST_HOURLY_LOSS_DB 0.5

#define MOST_HEAP_GROWTH_KIB 4.0
#define MOST_RESIDENT_GROWTH_KIB 2048.0

enum {
  SHORTEST_ROUND = 1 << 21,
  LONGEST_ROUND = 1 << 24, ///< Six minutes
  HOURS_IN_DAY = 25,       ///< A shorter run has as many shorter "hours".
};

typedef struct {
  size_t round_frames;
  size_t rounds;
  size_t hour; ///< In rounds
} Plan;

typedef struct {
  Score worst;
  double worst_at; ///< The hour of the worst difference
  Score first_hour;
  Score last_hour;
  Footprint first_footprint; ///< The most in the first hour
  Footprint growth;          ///< The most beyond that, later
} Outcome;

static Plan make_plan(double hours) {
  const double frames = hours / hours_of(1);
  Plan plan = {.round_frames = SHORTEST_ROUND};
  while (plan.round_frames < LONGEST_ROUND && 2.0 * HOURS_IN_DAY * (double)plan.round_frames <= frames) {
    plan.round_frames *= 2;
  }
  plan.rounds = (size_t)fmax(ceil(frames / (double)plan.round_frames), 2.0);
  plan.hour = plan.rounds > HOURS_IN_DAY ? plan.rounds / HOURS_IN_DAY : 1;
  return plan;
}

static bool is_in_last_hour(const Plan* plan, size_t round) {
  return round < plan->rounds && round >= plan->rounds - plan->hour;
}

/// The round's end falls half a grid or more from both ends of the judged part.
static uint64_t trial_start(const Plan* plan, size_t round) {
  const uint64_t end = (uint64_t)(round + 1) * plan->round_frames;
  return (end - TRIAL_SETTLING - TRIAL_GRID / 2) / TRIAL_GRID * TRIAL_GRID;
}

static void note_score(Outcome* outcome, const Plan* plan, size_t round, Score score, double hours) {
  outcome->worst_at = score.difference > outcome->worst.difference ? hours : outcome->worst_at;
  outcome->worst = (Score){
      fmax(outcome->worst.difference, score.difference), fmax(outcome->worst.readings, score.readings),
      fmin(outcome->worst.gained, score.gained), fmin(outcome->worst.removed, score.removed)};
  if (round < plan->hour || is_in_last_hour(plan, round)) {
    Score* mean = round < plan->hour ? &outcome->first_hour : &outcome->last_hour;
    mean->gained += score.gained / (double)plan->hour;
    mean->removed += score.removed / (double)plan->hour;
  }
}

static Footprint greater(Footprint a, Footprint b) {
  return (Footprint){fmax(a.heap, b.heap), fmax(a.resident, b.resident), fmax(a.files, b.files)};
}

static void note_footprint(Outcome* outcome, const Plan* plan, size_t round, Footprint now) {
  const Footprint first = outcome->first_footprint;
  if (round < plan->hour) {
    outcome->first_footprint = greater(first, now);
  } else {
    outcome->growth =
        greater(outcome->growth,
                (Footprint){now.heap - first.heap, now.resident - first.resident, now.files - first.files});
  }
}

static Outcome play_rounds(Session* session, const Plan* plan, const Trial* fresh, uint64_t seed) {
  Subject* subject = session->subject;
  const bool is_left_calm = subject->plugin->outputs == 1;
  Outcome outcome = {.worst = {-INFINITY, 0.0, INFINITY, INFINITY}};
  Trial trial = trial_new();
  for (size_t round = 0; round < plan->rounds + (is_left_calm ? plan->hour : 0); ++round) {
    const size_t script = is_in_last_hour(plan, round) ? round - (plan->rounds - plan->hour) : round;
    session->is_calm = is_left_calm && round < plan->rounds;
    session_play(session, trial_start(plan, round), plan->round_frames,
                 random_bits(&(Random){seed}) + script);
    trial_run(&trial, subject);
    const Score score = trial_score(&trial, fresh, subject->plugin);
    const Footprint footprint = footprint_measure();
    note_score(&outcome, plan, round, score, hours_of(subject->now));
    note_footprint(&outcome, plan, round, footprint);
    if (getenv("TWIDDLE_SOAK_TRACE")) {
      fprintf(stderr,
              "%s at %.3f h: %.1f dB, readings %.3f, gained %.2f, removed %.2f, heap %.2f, resident %.0f\n",
              subject->name, hours_of(subject->now), score.difference, score.readings, score.gained,
              score.removed, footprint.heap, footprint.resident);
    }
  }
  trial_free(&trial);
  return outcome;
}

/// Returns NULL if there is none.
static const char* find_miss(const Outcome* outcome, bool cleans) {
  const Score* first = &outcome->first_hour;
  const Score* last = &outcome->last_hour;
  if (outcome->growth.heap > MOST_HEAP_GROWTH_KIB || outcome->growth.resident > MOST_RESIDENT_GROWTH_KIB) {
    return "memory grows";
  }
  if (outcome->growth.files > 0.0) {
    return "files are left open";
  }
  if (cleans && !(last->gained >= first->gained - MOST_HOURLY_LOSS_DB &&
                  last->removed >= first->removed - MOST_HOURLY_LOSS_DB)) {
    return "the last hour cleans less than the first";
  }
  if (cleans && fmin(outcome->worst.gained, outcome->worst.removed) < LEAST_CLEANING_DB) {
    return "it has stopped cleaning";
  }
  if (outcome->worst.difference > (cleans ? MOST_CLEANER_DIFFERENCE_DB : MOST_DIFFERENCE_DB)) {
    return "it sounds different from a new instance";
  }
  return !cleans && outcome->worst.readings > MOST_READING_DIFFERENCE ? "its meters or curves differ" : NULL;
}

void day_print_heading(void) {
  printf("%-15s %5s %5s %5s %5s  %-13s  %-16s  %s\n", "", "", "CPU,", "", "", "growth, KiB",
         "against a new one", "first, last hour, dB");
  printf("%-15s %5s %5s %5s %5s  %4s %8s  %8s %8s  %-10s  %s\n", "plugin", "hours", "s", "files", "saves",
         "heap", "resident", "worst dB", "at hour", "gained", "removed");
}

static void print_row(const Session* session, const Outcome* outcome, bool cleans) {
  const Text cleaning =
      text_format("  %4.1f, %4.1f  %4.1f, %4.1f", outcome->first_hour.gained, outcome->last_hour.gained,
                  outcome->first_hour.removed, outcome->last_hour.removed);
  printf("%-15s %5.2f %5.1f %5zu %5zu  %4.1f %8.0f  %8.1f %8.2f%s\n", session->subject->name,
         hours_of(session->subject->now), (double)clock() / CLOCKS_PER_SEC, session->loads, session->saves,
         outcome->growth.heap, outcome->growth.resident, outcome->worst.difference, outcome->worst_at,
         cleans ? cleaning.text : "");
}

void day_run(const HostPlugin* plugin, double hours, uint64_t seed) {
  Trial fresh = trial_new();
  Subject* subject = subject_new(plugin);
  trial_run(&fresh, subject);
  ck_assert_msg(trial_is_audible(&fresh) || !host_find_port(plugin, "mix"),
                "%s does nothing at the reference settings", subject->name);
  subject_free(subject);

  subject = subject_new(plugin);
  Session session = session_new(subject);
  const Plan plan = make_plan(hours);
  const Outcome outcome = play_rounds(&session, &plan, &fresh, seed);
  const bool cleans = host_find_port(plugin, "reduction") != NULL;
  print_row(&session, &outcome, cleans);
  const char* miss = find_miss(&outcome, cleans);
  ck_assert_msg(!miss, "%s: %s", subject->name, miss);
  session_free(&session);
  subject_free(subject);
  trial_free(&fresh);
}
