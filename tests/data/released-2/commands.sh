# Runs under bash -e, beside in.wav (stereo floats, 1 s at 16 kHz) and short.wav (mono, 0.1 s).

ends_with() { local status=0; "${@:2}" || status=$?; test $status = "$1"; }
differ() { ends_with 1 cmp -s "$1" "$2"; }
has_samples() { test $(($(stat -c %s "$1") / 4000)) = $(($2 / 1000)); }

twiddle list | grep '^voice '
twiddle clean in.wav
twiddle clean in.wav --out-dir loud --loudness -12
twiddle clean in.wav --out-dir music --music
differ in-clean.wav loud/in.wav
differ in-clean.wav music/in.wav
twiddle render denoise in.wav a.wav 2>&1 | grep pause
test -z "$(twiddle render denoise in.wav b.wav --single-pass 2>&1)"
twiddle render eq in.wav b.wav --force
ends_with 1 twiddle render eq in.wav b.wav --no-clobber

echo 'Filter 1: ON PK Fc 1000 Hz Gain 6 dB Q 1' > filters.txt
twiddle render eq in.wav a.wav --filters filters.txt --bits 16
twiddle render eq in.wav b.wav --bits 16
differ a.wav b.wav
twiddle render tame,eq in.wav a.wav eq.b2_gain=6 tame.mix=50

twiddle render analyser in.wav a.wav --from 0.25 --to 0:00.75
has_samples a.wav 16000
twiddle render analyser in.wav a.wav --mono --rate 48k
has_samples a.wav 48000
head -c 66000 in.wav > cut.wav
twiddle render analyser cut.wav a.wav --salvage
has_samples a.wav 16000

for format in mp2 aac m4a mp4 mov mkv mka webm; do
  twiddle render analyser short.wav out.$format --format $format --rate 48000 --bitrate 128k
  test -s out.$format
done
twiddle render analyser out.mkv a.wav --track 1
