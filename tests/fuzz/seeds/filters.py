from . import NEXT_FILE

PARSERS = ["plugin/files/filters/*.c", "plugin/files/text.c", "plugin/files/whole_file.c"]
WORDS = [b"e308", b"e-300", b"\nInclude: more.txt\n", b"\nInclude: main.txt\n", NEXT_FILE]
LONGEST = 1000
RUNS = 2000

TEXTS = [
    "Preamp: -6.2 dB\nFilter 1: ON LSC Fc 105 Hz Gain 5.5 dB Q 0.70\n"
    "Filter 2: ON PK Fc 1,250 Hz Gain -3 dB Q 4\n",
    "Filter Settings file\n\nRoom EQ V5\nNotes:\nLeft 75 dB\n"
    "Filter 1: ON Modal Fc 1 250,5 Hz Gain -3 dB Q 9 T60 target 300 ms\nFilter 2: OFF None\n",
    "Number Enabled Control Type\n1 True Auto PK 50 -3 4 12.5\n2 False Manual None\n",
    "Channel: L 3\nFilter: ON HP Fc 30 Hz\nChannel: R\n"
    "Filter: ON LS 6 dB Fc 0.1 kHz Gain 3 dB\nChannel: all\n",
    "Filter: ON NO Fc 50 Hz BW Oct 0.2 # hum\nFilter: ON HS Q Fc 3000 Hz Gain \u22122 dB Q 1\n// \u00e9\n",
    "Device: all\nStage: post-mix\nDelay: 0 ms\nGraphicEQ: 20 -1; 200 2; 2000 0\n",
    'Include: ".\\more.txt"\nFilter: ON AP Fc 90 Hz Q 1\n<<>>Preamp: -1\n',
]


def seeds():
    for number, text in enumerate(TEXTS):
        yield bytes([number]) + text.encode()
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"):
        yield b"\1" + "# \u00e9\r\nPreamp:\u00a0-3 dB\r\n\x1a".encode(encoding)
