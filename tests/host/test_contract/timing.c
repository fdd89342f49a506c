// Exact latency, any blocks, no required features, and what activate() clears.

#include "dsp/stream/sizes.h"
#include "tests/host/test_contract/rig.h"

#include <string.h>

enum { LARGEST_BLOCK = 16384, BLOCK_OCTAVES = 13, FRAMES_PAST_LATENCY = 4096 };

static const double rates[] = {8000, 22050, 44100, 48000, 96000, 192000, 384000};

static void expect_exact_latency(Rig* rig, const Audio* programme) {
  host_run_empty(rig->instance);
  const size_t latency = host_latency(rig->instance);
  const float most = host_find_port(rig->plugin, "latency")->maximum;
  EXPECT(rig->mode.name, (float)latency <= most, "its latency of %zu is above the declared %g", latency,
         (double)most);

  Audio in = *programme;
  in.frames = latency + latency / 2 + FRAMES_PAST_LATENCY;
  Audio out = rig_render(rig, &in);
  EXPECT(rig->mode.name, host_latency(rig->instance) == latency, "its latency changed after the first run");
  const bool is_copy = expect_delayed(rig, &in, &out, 0);
  EXPECT(rig->mode.name, !latency || !is_copy,
         "has no rounding error, so it must have skipped its transforms");
  audio_free(&out);
}

START_TEST(neutral_output_is_the_input_delayed_by_the_latency) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_ALL & ~MODE_FROZEN);
  const size_t most = (size_t)host_find_port(contract_plugin(_i), "latency")->maximum;
  Audio programme = audio_programme(2 * most + FRAMES_PAST_LATENCY, RATE);
  for (size_t r = 0; r < COUNT(rates); r += contract_is_thinned() ? COUNT(rates) - 1 : 1) {
    Rig* rig = rig_new(modes.items, &(RigOptions){.rate = rates[r], .neutral = true});
    FOR_EACH_MODE(mode, modes) {
      if (mode != modes.items) {
        rig_enter(rig, mode);
      }
      expect_exact_latency(rig, &programme);
    }
    rig_free(rig);
  }
  audio_free(&programme);
}
END_TEST

static void play_ragged(Rig* rig, const Audio* in, const Audio* out, Random* random) {
  static const size_t first_blocks[] = {0, 1, 0, 1, 2, 3, LARGEST_BLOCK, 0};
  for (size_t block = 0, done = 0; done < in->frames; ++block) {
    const size_t wanted = block < COUNT(first_blocks)
                              ? first_blocks[block]
                              : random_below(random, (size_t)1 << random_below(random, BLOCK_OCTAVES));
    const size_t frames = twiddle_min_size(wanted, in->frames - done);
    rig_look(rig);
    rig_run(rig, in, out, done, frames);
    done += frames;
  }
}

static void expect_same_when_ragged(const Mode* mode, const Audio* in, const Audio* expected, bool in_place) {
  Random random = {1 + in_place};
  Audio buffer = audio_new(in->frames + 1);
  const Audio out = audio_from(&buffer, 1); // Off any alignment
  Audio sources = *in;
  for (size_t c = 0; in_place && c < mode->plugin->inputs; ++c) {
    sources.channels[c] = memcpy(out.channels[c], in->channels[c], in->frames * sizeof(float));
  }
  Rig* rig = rig_start(mode, NULL);
  play_ragged(rig, &sources, &out, &random);
  expect_same(rig, &out, expected, in_place ? "running in place" : "another cut into blocks");
  rig_free(rig);
  audio_free(&buffer);
}

START_TEST(output_does_not_depend_on_the_blocks) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_ALL);
  Audio in = audio_programme(RIG_FRAMES, RATE);
  FOR_EACH_MODE(mode, modes) {
    Audio expected = render_in_mode(mode, NULL, &in);
    expect_same_when_ragged(mode, &in, &expected, false);
    expect_same_when_ragged(mode, &in, &expected, true);
    audio_free(&expected);
  }
  audio_free(&in);
}
END_TEST

START_TEST(all_audio_ports_may_share_one_buffer) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_OF_SOUND);
  FOR_EACH_MODE(mode, modes) {
    Audio buffer = audio_programme(RIG_FRAMES, RATE);
    float* samples = buffer.channels[0];
    const Audio shared = {{samples, samples, samples, samples}, buffer.frames};
    Audio apart = render_in_mode(mode, NULL, &shared);
    Rig* rig = rig_start(mode, NULL);
    rig_play(rig, &shared, &shared, 0, shared.frames);
    float* last = apart.channels[mode->plugin->outputs - 1];
    expect_same(rig, &shared, &(Audio){{last, last, last, last}, apart.frames}, "sharing one buffer");
    rig_free(rig);
    audio_free(&apart);
    audio_free(&buffer);
  }
}
END_TEST

START_TEST(no_feature_is_needed) {
  const Modes modes = modes_of(contract_plugin(_i), MODES_ALL & ~(MODE_FILE | MODE_WATCHED | MODE_INLINE));
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  FOR_EACH_MODE(mode, modes) {
    Audio expected = render_in_mode(mode, &(RigOptions){.rate = CHEAP_RATE}, &in);
    Rig* rig = rig_start(mode, &(RigOptions){.rate = CHEAP_RATE, .no_features = true});
    expect_render(rig, &in, &expected, "an empty feature list");
    rig_free(rig);
    audio_free(&expected);
  }
  audio_free(&in);
}
END_TEST

// The second instance stops amid a fade of every control, with loud audio in all its buffers.
START_TEST(activate_clears_audio_and_keeps_the_rest) {
  const Modes modes = modes_of(contract_plugin(_i), (MODES_ALL & ~MODE_FROZEN) | MODE_HELD);
  const RigOptions options = {.rate = CHEAP_RATE};
  Audio in = audio_programme(RIG_FRAMES / 4, CHEAP_RATE);
  Audio past = audio_tone(RIG_FRAMES / 4 + 1, CHEAP_RATE, 440.0);
  FOR_EACH_MODE(mode, modes) {
    Rig* fresh = rig_new(mode, &options);
    Audio expected = rig_render(fresh, &in);
    Rig* used = rig_start(mode, &options);
    rig_feed(used, &past);
    FOR_EACH_PORT(port, mode->plugin) {
      if (is_input_control(port) && !port->is_toggled) {
        host_set(used->instance, port->symbol, port->minimum);
      }
    }
    const Audio moment = audio_from(&past, past.frames - 3);
    rig_feed(used, &moment);
    rig_restart(used);
    FOR_EACH_PORT(port, mode->plugin) {
      host_set(used->instance, port->symbol, host_get(fresh->instance, port->symbol));
    }
    expect_render(used, &in, &expected, "what came before activate()");
    rig_free(used);
    rig_free(fresh);
    audio_free(&expected);
  }
  audio_free(&past);
  audio_free(&in);
}
END_TEST

void add_timing_tests(Suite* suite) {
  contract_add(contract_case(suite, "latency", NULL), neutral_output_is_the_input_delayed_by_the_latency);
  TCase* blocks = contract_case(suite, "blocks", NULL);
  contract_add(blocks, output_does_not_depend_on_the_blocks);
  contract_add(blocks, all_audio_ports_may_share_one_buffer);
  contract_add(contract_case(suite, "features", NULL), no_feature_is_needed);
  contract_add_for_all(contract_case(suite, "activate", NULL), activate_clears_audio_and_keeps_the_rest);
}
