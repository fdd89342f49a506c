#include "tests/host/test_spectral_plugins/chords.h"

#include <twiddle/window.h>

Audio play(const Chord* chord) {
  Audio audio = audio_new((size_t)(chord->rate / 2));
  for (size_t n = 0; n < audio.frames; ++n) {
    for (int note = 0; note < NOTES; ++note) {
      const double phase = TURN * chord->hertz[note] * (double)n / chord->rate;
      audio.channels[0][n] += (float)(AMPLITUDE * sin(phase));
      audio.channels[1][n] += (float)(AMPLITUDE * 0.5 * note * sin(phase + note));
    }
  }
  return audio;
}

void capture(HostInstance* freeze, const Audio* in) {
  Audio out = audio_new(in->frames);
  fixture_set(freeze, "freeze", 0);
  fixture_run(freeze, audio_inputs(in), out.channels, in->frames);
  fixture_set(freeze, "freeze", 1);
  audio_free(&out);
}

Audio hold(HostInstance* freeze, double rate, int seconds) {
  Audio silence = audio_new((size_t)rate);
  Audio out = audio_new((size_t)rate);
  for (int s = 0; s < seconds; ++s) {
    fixture_run(freeze, audio_inputs(&silence), out.channels, out.frames);
  }
  audio_free(&silence);
  return out;
}

double complex measure(const float* samples, size_t start, double rate, double hertz) {
  const size_t frames = (size_t)(rate / 2);
  double complex sum = 0.0;
  for (size_t n = 0; n < frames; ++n) {
    sum += samples[start + n] *
           twiddle_window_value(TWIDDLE_WINDOW_BLACKMAN_HARRIS, (double)n / (double)frames) *
           cexp(-I * TURN * hertz * (double)(start + n) / rate);
  }
  return 2.0 * sum / ((double)frames * twiddle_window_coherent_gain(TWIDDLE_WINDOW_BLACKMAN_HARRIS));
}

double decibels(double complex amplitude) {
  return 20.0 * log10(cabs(amplitude) / AMPLITUDE);
}

void expect_chord(Audio out, const Chord* chord) {
  const size_t half = out.frames / 2;
  Audio notes = audio_new(out.frames);
  for (int note = 0; note < NOTES; ++note) {
    double hertz = chord->hertz[note];
    const double complex early = measure(out.channels[0], 0, chord->rate, hertz);
    hertz += carg(measure(out.channels[0], half, chord->rate, hertz) / early) / TURN * 2.0;
    const double complex amplitude = measure(out.channels[0], 0, chord->rate, hertz);
    ck_assert_double_eq_tol(1200.0 * log2(hertz / chord->hertz[note]), 0.0, 2.0);
    ck_assert_double_eq_tol(decibels(amplitude), 0.0, 1.0);
    for (size_t n = 0; n < out.frames; ++n) {
      notes.channels[0][n] += (float)creal(amplitude * cexp(I * TURN * hertz * (double)n / chord->rate));
    }
  }
  ck_assert_double_le(level_of(out.channels[0], notes.channels[0], out.frames) - NOTE_DB, -55.0);
  audio_free(&notes);
  audio_free(&out);
}

HostInstance* holding(const char* name, const Chord* chord) {
  HostInstance* freeze = fixture_instance(name, chord->rate);
  Audio in = play(chord);
  capture(freeze, &in);
  audio_free(&in);
  return freeze;
}

double level_after(HostInstance* freeze, int seconds) {
  Audio out = hold(freeze, RATE, seconds);
  const double level = audio_level(&out, 0);
  audio_free(&out);
  return level;
}
