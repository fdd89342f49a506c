import struct

from . import NEXT_FILE, sounds
from .atoms import ODD_FLOATS, floats, word

PARSERS = ["plugin/files/response/*.c"]
WORDS = [*ODD_FLOATS, NEXT_FILE, b"e30", b"e-39", word(1000), word(44100), word(768000)]
LONGEST = 1000
RUNS = 500

TEXT, CSV, SINGLES, DOUBLES, RAW, WAV, B_FORMAT, SOFA = range(8)


def array(*values):
    return bytes([len(values)]) + floats(*values)


def seeds():
    taps = (1, -0.5, 0.25, 0)
    yield bytes([TEXT, 1]) + b"# taps\n1\n-5e-1\n" + NEXT_FILE + b"0,25\r\n"
    yield bytes([TEXT, 0]) + b"* REW\n2 // Length\n6.25e-5 // Sample interval (seconds)\n1\n0.5\n"
    yield bytes([CSV, 1]) + b'tap\n"0.5";\n1,\n' + NEXT_FILE + b"1\n"
    for kind, code in ((SINGLES, "f"), (DOUBLES, "d"), (RAW, "f"), (RAW, "d")):
        yield bytes([kind, 1]) + struct.pack(f"<4{code}", *taps)
    for channels in (1, 2, 4, 7, 14):
        file = sounds.wav(floats(*taps) * channels, channels=channels, bits=32, size=4, code=3)
        yield bytes([WAV, 1]) + file + NEXT_FILE + file
    yield bytes([WAV, 2]) + sounds.wav(b"\0\x40\0\x20", rate=1000)
    yield bytes([WAV, 0]) + sounds.encoded(sounds.FLAC | sounds.PCM_16)
    yield bytes([B_FORMAT, 1]) + sounds.wav(b"\0\x40" * 8, channels=4)
    places = array(1, 0.58, 0, 1, -0.5, 0)
    yield (
        bytes([SOFA, 1, 0])
        + word(2)
        + word(2)
        + word(2)
        + array(8000)
        + places
        + array(0, 3)
        + array(*taps * 2)
    )
