"""LV2 atoms, with the URIDs of support/urids.h."""

import struct
import zlib

ATOM = "http://lv2plug.in/ns/ext/atom#"
PATCH = "http://lv2plug.in/ns/ext/patch#"
DISPLAY = "urn:twiddle:display#"
FILE_KEYS = {"convolve": "urn:twiddle:convolve#ir", "eq": "urn:twiddle:eq#filters"}


def word(number):
    return struct.pack("<I", number)


def floats(*values):
    return struct.pack(f"<{len(values)}f", *values)


def urid(uri):
    return word(zlib.crc32(uri.encode()))


def atom(kind, body):
    return word(len(body)) + urid(kind) + body


def padded(part):
    return part + bytes(-len(part) % 8)


def thing(kind, *properties):
    body = b"".join(urid(key) + word(0) + padded(value) for key, value in properties)
    return atom(ATOM + "Object", word(0) + urid(kind) + body)


def patch(verb, effect, path=None, *more):
    value = [(PATCH + "value", atom(ATOM + "Path", path + b"\0"))] if path is not None else []
    return thing(
        PATCH + verb, (PATCH + "property", atom(ATOM + "URID", urid(FILE_KEYS[effect]))), *value, *more
    )


ODD_FLOATS = [floats(value) for value in (float("nan"), float("inf"), -1, 0.1, 100, 1e6, 1e12, 3e38, 1e-40)]
TYPES = [
    urid(ATOM + name)
    for name in ["Blank", "Chunk", "Int", "Object", "Path", "Resource", "Sequence", "String", "URID"]
]
