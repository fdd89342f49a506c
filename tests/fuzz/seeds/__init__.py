"""A module for each fuzz target, with:

PARSERS  patterns for the C files that it is about. They guide the fuzzer, their short strings join its
         dictionary, and their coverage is reported.
WORDS    more for the dictionary
LONGEST  the most bytes in an input
RUNS     how many inputs the short pass makes up
seeds()  the inputs to start from
"""

from pathlib import Path

NEXT_FILE = b"<<>>"
DATA = Path(__file__).parents[2] / "data"
