import re

from . import DATA

PARSERS = [
    "plugin/typed/*.c",
    *(
        f"tools/cli/{name}.c"
        for name in ["arguments", "chain", "effect", "option_values", "request", "value"]
    ),
]
OPTIONS = re.findall(
    r'^OPTION\(\w+, \S+, "([^"]+)"', (DATA.parents[1] / "tools/cli/options.def").read_text(), re.M
)
WORDS = [*(f"\n--{name}\n".encode() for name in OPTIONS), b"\n--\n", b"e99", b"e999", b"-stereo", b"eq2."]
LONGEST = 400
RUNS = 4000

RENDER, CLEAN, TIME, FIRST_PLUGIN = range(4)
COMMANDS = [
    "denoise in.wav out.wav reduction=20 adaptive=off --learn 0:2 --save-preset room",
    "denoise,eq,eq,tame in.wav out.mp3 eq2.b3_gain=2 eq.b1_type=lowcut --loudness -16 --bitrate 128k",
    "convolve - - --ir hall.wav --tail mix=30% --format flac --bits 24 --rate 44.1k",
    "eq,convolve --filters eq.a.txt --out-dir out -j2 -q --force -- a.wav -b.wav",
    "urn:twiddle:unmask-stereo a b --sidechain c --from 1:30 --to 1:02:03.5 --track 2 --mono",
    "denoise,tame a b -p gentle --preset tame.x --reduction 20",
]
VALUES = ["1,5k", "250 ms", "F#2", "\u22126 dB", "1 000", "on", "Low cut", "24", "1e3", '"2048"']


def seeds():
    for command in COMMANDS:
        yield bytes([RENDER, 0]) + command.replace(" ", "\n").encode()
    yield bytes([CLEAN, 0]) + b"talk.m4a\n--music\n--loudness\noff\n--no-clobber"
    for time in ("90", "1:30-1:32", "0:01:30,500", ":2", "250 ms"):
        yield bytes([TIME, 0]) + time.encode()
    for number, value in enumerate(VALUES * 8):
        yield bytes([FIRST_PLUGIN + number * 7 % 16, 2 + number // 10]) + value.encode()
