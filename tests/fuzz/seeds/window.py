from . import NEXT_FILE
from .atoms import ATOM, DISPLAY, ODD_FLOATS, TYPES, atom, floats, patch, word

PARSERS = [f"plugin/ui/{name}.c" for name in ("link", "model", "folder", "words")]
WORDS = [
    *TYPES,
    *ODD_FLOATS,
    NEXT_FILE,
    b"%00",
    b"%2F",
    "\ufdd0".encode(),
    b"\xed\xa0\x80",
    b"\xf4\x90\x80\x80",
]
LONGEST = 5000
RUNS = 200

EVENT, ANY_PORT, VALUE, DROP, NEIGHBOUR, TYPING, DRAW = range(7)
PLUGIN_COUNT = 16
WITH_FILES = {3: "convolve", 6: "eq"}
POINTS = 512


def event(message):
    return bytes([EVENT, 0]) + word(len(message)) + message


def counted(kind, body):
    return event(atom(DISPLAY + kind, word(len(body)) + body))


def seeds():
    readings = counted("Readings", word(31) + floats(48000, 1024, 0.5, 0.25, 1.5, 0, 0.5, 1.5))
    draw = bytes([DRAW, 0])
    for plugin in range(1, PLUGIN_COUNT, 2):
        curve = counted("Curve", word(plugin % 5) + floats(*(-n / 8 for n in range(POINTS))))
        values = b"".join(bytes([VALUE, port]) + floats(1) for port in range(8, 16))
        yield bytes([plugin]) + readings + curve + values + draw
        yield bytes([plugin]) + b"".join(bytes([TYPING, place]) + b"1,5\b2\n" for place in range(12))
    for plugin, effect in WITH_FILES.items():
        remark = (DISPLAY + "remark", atom(ATOM + "String", "é € 🎧\0".encode()))
        told = event(patch("Set", effect, b"./hall 2.wav", remark))
        yield bytes([plugin]) + told + bytes([NEIGHBOUR, 0, NEIGHBOUR, 1]) + told + draw
        yield bytes([plugin, DROP, 0]) + b"# one\r\nfile://localhost/a%20b.wav\r\n" + NEXT_FILE + told
        yield bytes([plugin, ANY_PORT, 5]) + word(0) + word(4) + floats(2)
