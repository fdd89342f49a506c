# Runs under bash -e, beside in.wav (stereo floats, 1 s at 16 kHz) and short.wav (mono, 0.1 s).

ends_with() { local status=0; "${@:2}" || status=$?; test $status = "$1"; }
differ() { ends_with 1 cmp -s "$1" "$2"; }
size() { stat -c %s "$1"; }

for word in help --help -h; do twiddle $word | grep 'Usage: twiddle'; done
twiddle --version | grep -E '^twiddle [0-9]+\.[0-9]+\.[0-9]+$'
for plugin in analyser convolve denoise eq freeze tame unmask; do twiddle list | grep "^$plugin "; done
twiddle info denoise | grep reduction
twiddle plot in.wav one.png
twiddle plot in.wav in.wav two.png
differ one.png two.png
ends_with 1 twiddle render eq missing.wav out.wav
ends_with 2 twiddle render eq in.wav out.wav no_such_control=1

# Values, in each spelling
twiddle render eq in.wav a.wav b1_type=high-pass b1_freq=1500 b2_gain=-3.5 mix=50 enabled=1
twiddle render eq b1_type=HIGH-PASS b1_freq=1.5kHz b2_gain=-3,5dB mix=50% enabled=yes -- in.wav b.wav
cmp a.wav b.wav
twiddle render eq in.wav a.wav -j 1 -q b2_gain=6 b2_freq=2k enabled=on # It replaces a file unasked.
twiddle render eq in.wav b.wav --jobs 2 --quiet b2_gain=6 b2_freq=2000 enabled=true
cmp a.wav b.wav

# Presets and profiles
twiddle render denoise in.wav learned.wav --learn 0:0.5 adaptive=off --save-preset room
twiddle render denoise in.wav --learn :0.5 adaptive=no --save-preset ./room.lv2
for preset in '--preset room' '-p ROOM' '-p room.lv2' '-p ./room.lv2/state.ttl'; do
  twiddle render denoise in.wav a.wav $preset
  cmp learned.wav a.wav
done
twiddle render denoise in.wav a.wav --preset 'Tape hiss'
differ learned.wav a.wav
for plugin in analyser convolve denoise eq freeze tame; do
  twiddle render $plugin in.wav a.wav --preset "$(dirname "$0")/presets/$plugin.lv2"
done

# Files that plugins take
twiddle render convolve in.wav a.wav --ir short.wav
twiddle render convolve in.wav b.wav --ir short.wav --tail
differ in.wav a.wav
test "$(size b.wav)" -gt "$(size a.wav)"
twiddle render unmask in.wav a.wav --sidechain in.wav
twiddle render unmask in.wav b.wav --sidechain short.wav
differ a.wav b.wav

# Formats, batches and pipes
for format in wav:RIFF rf64:RF64 w64:riff aiff:FORM caf:caff au:.snd flac:fLaC ogg:OggS opus:OggS; do
  twiddle render analyser short.wav out --format "${format%:*}"
  test "$(head -c 4 out)" = "${format#*:}"
done
twiddle render analyser short.wav out --format mp3
grep LAME out
for bits in 8 16 24 32 float; do twiddle render analyser in.wav $bits.wav --bits $bits; done
for bytes in 1 2 3 4; do test $(($(size $((8 * bytes)).wav) / 32000)) = $bytes; done
differ 32.wav float.wav
twiddle render analyser --out-dir batch 16.wav 24.wav
cmp 16.wav batch/16.wav
cmp 24.wav batch/24.wav
cat 16.wav | twiddle render analyser - - | cmp - 16.wav
