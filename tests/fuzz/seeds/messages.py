from .atoms import ATOM, DISPLAY, FILE_KEYS, PATCH, TYPES, atom, padded, patch, thing, urid, word

PARSERS = ["plugin/shell/messages.c", "plugin/shell/file_slot.c"]
WORDS = [*TYPES, *(urid(PATCH + name) for name in ("Get", "Set", "property", "value")), b"./", b"taps.txt"]
LONGEST = 5000
RUNS = 1000

PLUGINS = ["convolve", "convolve", "eq", "analyser", "tame"]
FILES = {"convolve": b"taps.txt", "eq": b"filters.txt"}


def run(*events, frames=16, capacity=16000):
    sequence = bytes(8) + b"".join(bytes(8) + padded(event) for event in events)
    return bytes([frames]) + word(capacity) + atom(ATOM + "Sequence", sequence)


def seeds():
    watch, unwatch, clear = (thing(DISPLAY + name) for name in ("Watch", "Unwatch", "ClearPeaks"))
    for number, effect in enumerate(PLUGINS):
        head = bytes([number])
        yield head + run(watch, frames=200) + run(clear, frames=200, capacity=2300) + run(unwatch)
        if effect in FILE_KEYS:
            load = patch("Set", effect, FILES[effect])
            yield head + run(load, watch) + run(patch("Get", effect), frames=200) + run(thing(PATCH + "Get"))
            yield head + run(patch("Set", effect, b"missing")) + run(load, patch("Set", effect, b"")) + run()
            yield head + run(patch("Set", effect, b"./" * 2040 + FILES[effect])) + run(capacity=200) + run()
