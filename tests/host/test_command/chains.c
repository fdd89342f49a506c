// Several effects in a row.

#include "tests/host/test_command/kit.h"

START_TEST(a_chain_gives_what_its_effects_give_in_turn) {
  write_noise("in.wav", WAV_FLOAT, _i);
  write_noise("side.wav", WAV_16, 1);
  succeeds("twiddle render eq in.wav a.wav b5_gain=24; twiddle render unmask a.wav b.wav --sidechain "
           "side.wav mix=80;"
           "twiddle render eq b.wav c.wav b5_gain=-24 phase=minimum;"
           "twiddle render eq,unmask,eq in.wav chain.wav eq.b5_gain=24 unmask.mix=80 eq2.b5_gain=-24"
           "  eq2.phase=minimum --sidechain side.wav; cmp c.wav chain.wav");
  ck_assert_double_gt(difference("in.wav", "chain.wav"), 0.01);
}
END_TEST

START_TEST(a_chain_clips_only_at_its_end) {
  write_noise("in.wav", WAV_16, 2);
  succeeds("twiddle render eq,tame in.wav out.wav eq.output_gain=20 tame.output_gain=-20 tame.mix=0; cmp "
           "in.wav out.wav");
}
END_TEST

START_TEST(a_chain_learns_where_denoise_stands_and_keeps_its_presets) {
  sound_save("in.wav", sound_noise(WAV_FLOAT, 1, RATE));
  succeeds("twiddle render eq,denoise in.wav a.wav eq.output_gain=18 adaptive=off reduction=20 --learn 0:1 "
           "--save-preset mine;"
           "twiddle render eq,denoise in.wav b.wav -p mine; cmp a.wav b.wav;"
           "twiddle render eq,denoise in.wav c.wav -p eq.mine -p denoise.mine; cmp a.wav c.wav");
  ck_assert_double_lt(level("a.wav", 0, 0, RATE), level("in.wav", 0, 0, RATE) + 18 - 12);
}
END_TEST

void add_chain_tests(Suite* suite) {
  TCase* tests = add_command_case(suite, "chains");
  add_rows(tests, a_chain_gives_what_its_effects_give_in_turn, 1, 4);
  tcase_add_test(tests, a_chain_clips_only_at_its_end);
  tcase_add_test(tests, a_chain_learns_where_denoise_stands_and_keeps_its_presets);
}
