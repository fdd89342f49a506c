import struct

from . import sounds
from .sounds import chunk, encoded, wav

PARSERS = [
    "plugin/files/audio/*.c",
    *(
        f"tools/cli/audio/{name}.c"
        for name in ["chunk_copy", "labels", "ogg", "reader", "tags", "wav_header"]
    ),
    "tools/cli/utf8.c",
]
WORDS = [b"\xff" * 4, b"\xff" * 8, b"\0\0\xff\x7f", b"\xff\xfb", b"CHAN", b"MARK", b"chna", b"INFO"]
LONGEST = 8000
RUNS = 2000

SALVAGES, IS_PIPED, SEEKS, WRITES, TO_MONO, IS_EXCERPT, MENDS_OGG = (1 << n for n in range(7))
OUTPUTS = ["", "wav", "flac", "aiff", "caf", "rf64", "mp3", "ogg"]
SAMPLES = bytes(range(128, 152))
MORE_AUDIO = b"\x81" * 2100  # Enough to be told from a tag
ID3 = b"ID3\4\0\0\0\0\0\x0eTIT2\0\0\0\4\0\0\3abc"
APE = b"APETAGEX" + struct.pack("<4I8x", 2000, 32, 0, 0)


def waves():
    title = chunk(b"LIST", b"INFO" + chunk(b"INAM", b"caf\xe9\0"))
    cue = chunk(b"cue ", struct.pack("<3I4s3I", 1, 1, 2, b"data", 0, 0, 2))
    yield wav(SAMPLES, title, chunk(b"bext", bytes(602)), after=cue + chunk(b"iXML", b"<a/>."), channels=2)
    yield wav(SAMPLES, title, cue)
    yield wav(b"\1\2\3\0" * 4, bits=24, size=4)
    yield wav(SAMPLES) + MORE_AUDIO
    yield wav(SAMPLES) + wav(MORE_AUDIO)
    yield wav(SAMPLES)[:40] + b"\xff" * 4 + SAMPLES
    yield wav(SAMPLES)[:-5]
    yield wav(encoded(sounds.MPEG | sounds.MP3), code=0x55)


def others():
    yield encoded(sounds.WAVEX | sounds.PCM_24, channels=6, frames=4)
    yield encoded(sounds.RF64 | sounds.FLOAT, title=b"a")
    yield encoded(sounds.AIFF | sounds.PCM_16, title=b"a")
    yield encoded(sounds.WAV | sounds.BIG_ENDIAN | sounds.PCM_16)
    yield encoded(sounds.WAV | sounds.IMA_ADPCM, title=b"a")
    yield encoded(sounds.CAF | sounds.PCM_16, title=b"a")
    for kind in (sounds.AU | sounds.ULAW, sounds.W64 | sounds.PCM_U8):
        yield encoded(kind)
        yield encoded(kind) + MORE_AUDIO
    flac = encoded(sounds.FLAC | sounds.PCM_16, title=b"a" * 40)
    yield ID3 + flac.replace(b"title=" + b"a" * 40, b"WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x0000000004")
    yield flac + encoded(sounds.FLAC | sounds.PCM_24, channels=2, rate=12000)
    surround = encoded(sounds.FLAC | sounds.PCM_16, channels=6)
    yield surround
    yield flac + surround
    yield flac + encoded(sounds.FLAC | sounds.PCM_16, rate=10)
    mp3 = encoded(sounds.MPEG | sounds.MP3)
    yield ID3 + mp3 + APE + b"TAG" + bytes(125)
    yield mp3 + encoded(sounds.MPEG | sounds.MP3, channels=2, rate=16000)
    opus = encoded(sounds.OGG | sounds.OPUS, title=b"a")
    yield opus
    yield opus[: opus.rindex(b"OggS")]
    yield opus + encoded(sounds.OGG | sounds.OPUS, channels=2, rate=16000)
    yield encoded(sounds.OGG | sounds.OPUS, channels=3)
    yield encoded(sounds.OGG | sounds.VORBIS, title=b"a")


def foreign():
    """Only their outer sizes are read by us."""
    yield b"".join(struct.pack(">I4s8x", 16, name) for name in (b"ftyp", b"moov", b"mdat", b"moof", b"ftyp"))
    yield b"\x30\x26\xb2\x75\x8e\x66\xcf\x11" + struct.pack("<8xQ16xQ", 24, 24)
    yield b"\x1a\x45\xdf\xa3\x82ab\x18\x53\x80\x67\x40\x10" + bytes(16)


def seeds():
    for number, file in enumerate([*waves(), *others()]):
        yield bytes([MENDS_OGG | SEEKS | WRITES, 0]) + file
        flags = (IS_PIPED, SALVAGES | IS_EXCERPT, TO_MONO)[number % 3]
        yield bytes([MENDS_OGG | WRITES | flags, number % len(OUTPUTS)]) + file
    tagged = next(waves())
    for output in range(len(OUTPUTS)):
        yield bytes([WRITES | (0, IS_EXCERPT)[output % 2], output]) + tagged
    for file in foreign():
        yield bytes(2) + file
