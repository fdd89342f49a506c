import base64
import re
import struct

from . import DATA, NEXT_FILE
from .atoms import ATOM, FILE_KEYS, ODD_FLOATS, TYPES, floats, urid, word

PARSERS = [
    "plugin/shell/state.c",
    "plugin/shell/learned.c",
    "plugin/adapters/freeze_state.c",
    "dsp/effects/denoise/stored_profile.c",
]
WORDS = [*TYPES, *ODD_FLOATS, floats(1000), floats(768000), word(1 << 31), NEXT_FILE]
LONGEST = 12000
RUNS = 500

PLUGINS = ["denoise", "denoise-stereo", "freeze", "freeze-stereo", "eq", "convolve"]
KEYS = {"denoise": "urn:twiddle:denoise#profile", "freeze": "urn:twiddle:freeze#sound"}
MENDS_CHECKSUM, PLAYS, GOES_ON_LEARNING = 1, 2, 4
BANDS = 336


def entry(key, kind, value):
    return urid(key) + urid(ATOM + kind) + word(len(value)) + value


def version(number):
    return entry("urn:twiddle:state#version", "Int", word(number))


def profile(channels, width, *densities):
    return (
        b"TwNP" + struct.pack("<4If", 1, 0, channels, len(densities) // channels, width) + floats(*densities)
    )


def held(channels, rate, layers, level):
    partials = b"".join(word(step) + word(0) + floats(level, level, 0, -level) for step in (1 << 24, 1 << 31))
    layer = floats(level**2, level**2, level**2, 0) * BANDS + partials
    return b"TwFz" + struct.pack("<3If3I", 1, 0, channels, rate, layers, 2, 2) + layer * layers


def saved_example(effect):
    text = (DATA / f"{effect}-1/state.ttl").read_text()
    return base64.b64decode(re.search(r'"+([A-Za-z0-9+/=\s]{100,})"', text)[1])


def seeds():
    learned = {
        "denoise": [
            profile(1, 5.86, 1e-6, 1e-7, 1e-8),
            profile(2, 100, *[1e-5] * 100),
            profile(1, 0.1, 1e12, 0),
        ],
        "freeze": [held(1, 8000, 1, 0.01), held(2, 44100, 2, 0.001), held(2, 1000, 1, 9e5)],
    }
    for number, name in enumerate(PLUGINS):
        effect = name.partition("-")[0]
        if effect in FILE_KEYS:
            path = entry(FILE_KEYS[effect], "Path", b"taps.txt\0" if effect == "convolve" else b"filters.txt")
            yield bytes([number, 0, PLAYS, 0]) + version(1) + path + NEXT_FILE + version(3)
            yield bytes([number, 0, PLAYS, 0]) + path + NEXT_FILE + version(2)
            continue
        for index, chunk in enumerate([*learned[effect], saved_example(effect), b"\0"]):
            head = bytes([number, index % 2, MENDS_CHECKSUM | PLAYS | GOES_ON_LEARNING, index])
            yield head + version(1) + entry(KEYS[effect], "Chunk", chunk) + NEXT_FILE + version(2)
