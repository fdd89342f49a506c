import re

from . import DATA, NEXT_FILE

PARSERS = ["tools/host/turtle.c", "tools/host/presets.c", "tools/cli/preset.c"]
TOKENS = """a [] () [ ] ( ) ; , . _:b1 true 1e99 "" ''' lv2:port lv2:symbol lv2:index lv2:appliesTo pset:value
pset:Preset rdfs:label rdf:value rdf:first rdf:rest rdf:nil state:state atom:Tuple atom:Vector atom:Sequence
atom:childType atom:Int atom:frameTime @base <> <#x> <file:> <urn:x>"""
WORDS = [
    *(f" {token} ".encode() for token in TOKENS.split()),
    *(f"^^xsd:{name}".encode() for name in ["base64Binary", "boolean", "double", "float", "int", "long"]),
    b"^^atom:Path",
    b"@en",
    b"%",
    NEXT_FILE,
]
LONGEST = 2500
RUNS = 1000

EFFECTS = ["denoise", "convolve", "eq", "freeze"]
BY_NAME = 0xF8
PREFIXES = b"""@prefix atom: <http://lv2plug.in/ns/ext/atom#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
"""


def seeds():
    for path in sorted(DATA.glob("*/state.ttl")):
        effect = path.parent.name.partition("-")[0]
        if effect in EFFECTS:
            short = re.sub(rb'"+[A-Za-z0-9+/=\s]{100,}"+', b'"VHdOUA=="', path.read_bytes())
            yield bytes([EFFECTS.index(effect)]) + short
    text = (DATA / "convolve-2/state.ttl").read_bytes()
    head = bytes([EFFECTS.index("convolve")])
    yield head + text + NEXT_FILE + text + NEXT_FILE + b"channel-2.ttl\nurn:x\nstate.ttl"
    named = text.replace(b"<>", b"<urn:preset:0>")
    yield bytes([BY_NAME + head[0]]) + named + NEXT_FILE + NEXT_FILE + b"state.ttl"
    spare_words = f'# {" ".join(TOKENS.split())} 1,5 "x"@en "x"^^xsd:base64Binary "x"^^atom:Path'.encode()
    for value in (
        b'[ a atom:Tuple ; rdf:value ( 1 2.5 "x"@en ( true ) ) ]',
        b"[ a atom:Vector ; atom:childType atom:Int ; rdf:value ( 1 2 ) ]",
        b"[ a atom:Sequence ; rdf:value ( [ atom:frameTime 1 ; rdf:value 2 ] ) ]",
        b"[ rdf:value " * 31 + b"1" + b"]" * 31,
    ):
        yield head + PREFIXES + text.replace(b"<half.txt>", value) + spare_words
