#include "dsp/effects/denoise/survey.h"
#include "dsp/effects/denoise/stored_profile.h"
#include "dsp/effects/denoise/takes.h"
#include "tests/unit/test_denoise/scene.h"

#include <math.h>

static TwiddleSurvey* survey_of(const Scene* left, const Scene* right, TwiddleSurveyReport* report) {
  TwiddleSurvey* survey = twiddle_survey_new(left->rate, right ? 2 : 1);
  twiddle_survey_run(survey, (const float*[]){left->noisy, right ? right->noisy : NULL}, left->frames);
  *report = twiddle_survey_finish(survey);
  return survey;
}

/// The RMS that a channel's profile stands for, as scene_add_hiss() takes it, in dB over HISS.
static double hiss_db(TwiddleSurveyChange change, size_t channel) {
  ck_assert_ptr_null(twiddle_stored_profile_check(change.profile, change.size));
  return mean_density_db(twiddle_stored_profile_read(change.profile, change.size), channel) -
         10.0 * log10(HISS * HISS / (USUAL_RATE / 2));
}

START_TEST(noise_at_the_end_serves_from_the_start) {
  Scene scene = scene_new(CHEAP_RATE, 6.0);
  scene_add_hiss(&scene, (Span){0.0, 6.0}, HISS, 1);
  for (int note = 0; note < 10; ++note) {
    scene_add_note(&scene, (Span){0.5 * note, 0.5 * note + 0.5}, 220.0 + 55.0 * (note * 3 % 7), 0.1, 6.0);
    scene_add_note(&scene, (Span){0.5 * note, 0.5 * note + 0.5}, 660.0 + 165.0 * (note * 3 % 7), 0.05, 6.0);
  }
  scene.noisy[100] = NAN;
  TwiddleSurveyReport report;
  TwiddleSurvey* survey = survey_of(&scene, NULL, &report);
  ck_assert_uint_eq(report.changes, 1);
  ck_assert(report.is_plainly_sound);
  ck_assert_double_eq_tol(report.loudest_db, 20.0 * log10(HISS * sqrt(CHEAP_RATE / USUAL_RATE)), 1.0);
  ck_assert_int_eq(twiddle_survey_change(survey, 0).start, 0);
  ck_assert_double_eq_tol(hiss_db(twiddle_survey_change(survey, 0), 0), 0.0, 0.5);
  twiddle_survey_free(survey);
  scene_free(&scene);
}
END_TEST

START_TEST(a_splice_is_found_in_the_channel_that_has_it) {
  const double step_db = _i ? 14.0 : -14.0;
  Scene left = scene_new(CHEAP_RATE, 14.0);
  Scene right = scene_new(CHEAP_RATE, 14.0);
  scene_add_hiss(&left, (Span){0.0, 14.0}, HISS, 2);
  scene_add_hiss(&right, (Span){0.0, 5.0}, HISS, 3);
  scene_add_hiss(&right, (Span){5.0, 14.0}, HISS * pow(10.0, step_db / 20.0), 4);
  scene_add_voice(&right, (Span){1.0, 12.0});
  TwiddleSurveyReport report;
  TwiddleSurvey* survey = survey_of(&left, &right, &report);
  ck_assert_uint_eq(report.changes, 2);
  ck_assert_double_eq_tol(hiss_db(twiddle_survey_change(survey, 0), 1), 0.0, 1.0);
  const TwiddleSurveyChange splice = twiddle_survey_change(survey, 1);
  ck_assert_double_eq_tol((double)splice.start / CHEAP_RATE, 5.0, 0.1);
  ck_assert_double_eq_tol(hiss_db(splice, 0), 0.0, 1.0);
  ck_assert_double_eq_tol(hiss_db(splice, 1), step_db, 1.0);
  twiddle_survey_free(survey);
  scene_free(&left);
  scene_free(&right);
}
END_TEST

START_TEST(more_takes_than_it_holds_stay_in_order) {
  enum { TAKES = TWIDDLE_MAX_TAKES + 6, SECONDS = 4 };
  Scene scene = scene_new(8000.0, TAKES * SECONDS);
  for (unsigned take = 0; take < TAKES; ++take) {
    scene_add_hiss(&scene, (Span){take * SECONDS, (take + 1) * SECONDS}, take % 2 ? HISS : 3.0 * HISS, take);
  }
  TwiddleSurveyReport report;
  TwiddleSurvey* survey = survey_of(&scene, NULL, &report);
  ck_assert_uint_eq(report.changes, TWIDDLE_MAX_TAKES);
  for (size_t i = 1; i < report.changes; ++i) {
    const int64_t before = twiddle_survey_change(survey, i - 1).start;
    ck_assert_int_gt(twiddle_survey_change(survey, i).start, before);
  }
  twiddle_survey_free(survey);
  scene_free(&scene);
}
END_TEST

START_TEST(noise_and_silence_are_not_called_sound) {
  Scene scene = scene_new(CHEAP_RATE, _i % 2 ? 0.3 : 2.0);
  scene_add_hiss(&scene, (Span){0.0, _i % 2 ? 0.3 : 2.0}, _i < 4 ? HISS : 0.0, 5);
  scene_add_hum(&scene, (Span){0.0, _i % 2 ? 0.3 : 2.0}, 50.0, _i / 2 == 1 ? 4.0 * HISS : 0.0);
  TwiddleSurveyReport report;
  twiddle_survey_free(survey_of(&scene, NULL, &report));
  ck_assert(!report.is_plainly_sound);
  ck_assert(_i < 4 || report.changes == 0);
  scene_free(&scene);
}
END_TEST

void add_survey_tests(Suite* suite) {
  TCase* tests = add_case(suite, "survey");
  tcase_set_tags(tests, "long");
  tcase_add_test(tests, noise_at_the_end_serves_from_the_start);
  tcase_add_loop_test(tests, a_splice_is_found_in_the_channel_that_has_it, 0, 2);
  tcase_add_test(tests, more_takes_than_it_holds_stay_in_order);
  tcase_add_loop_test(tests, noise_and_silence_are_not_called_sound, 0, 6);
}
