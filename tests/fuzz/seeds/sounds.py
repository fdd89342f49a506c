"""Very short sound files: by hand where the format is simple, and else by libsndfile."""

import ctypes
import math
import struct
import tempfile
from pathlib import Path

WAV, AIFF, AU, W64, WAVEX, FLAC, CAF, OGG, RF64, MPEG = (
    n << 16 for n in (1, 2, 3, 11, 19, 23, 24, 32, 34, 35)
)
PCM_16, PCM_24, PCM_U8, FLOAT, ULAW, IMA_ADPCM, VORBIS, OPUS, MP3 = 2, 3, 5, 6, 0x10, 0x12, 0x60, 0x64, 0x82
BIG_ENDIAN = 2 << 28
WRITE, TITLE, COMMENT, SET_ADD_PEAK_CHUNK = 0x20, 1, 5, 0x1050


def chunk(name, body, order="<"):
    return name + struct.pack(order + "I", len(body)) + body + bytes(len(body) % 2)


def wav(samples, *more, channels=1, rate=8000, bits=16, size=2, code=1, after=b""):
    frame = channels * size
    head = chunk(b"fmt ", struct.pack("<2H2I2H", code, channels, rate, rate * frame, frame, bits))
    return chunk(b"RIFF", b"WAVE" + head + b"".join(more) + chunk(b"data", samples) + after)


def encoded(kind, channels=1, rate=8000, frames=24, title=None):
    library = ctypes.CDLL("libsndfile.so.1")
    library.sf_open.restype = ctypes.c_void_p
    info = ctypes.create_string_buffer(struct.pack("q5i4x", 0, rate, channels, kind, 0, 0))
    count = frames * channels
    samples = (ctypes.c_float * count)(*(0.5 * math.sin(n) for n in range(count)))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sound")
        file = ctypes.c_void_p(library.sf_open(bytes(path), WRITE, info))
        assert file, f"libsndfile cannot write the format {kind:x}"
        library.sf_command(file, SET_ADD_PEAK_CHUNK, None, 0)  # It holds the time.
        for key in (TITLE, COMMENT) if title else ():
            library.sf_set_string(file, key, title)
        library.sf_write_float(file, samples, ctypes.c_int64(count))
        library.sf_close(file)
        data = path.read_bytes()
    if data.startswith(b"OggS"):  # Its serial number is random. The target mends the checksums.
        data = b"".join(
            b"OggS" + page[:10] + bytes(4) + page[14:18] + bytes(4) + page[22:]
            for page in data.split(b"OggS")[1:]
        )
    return data
