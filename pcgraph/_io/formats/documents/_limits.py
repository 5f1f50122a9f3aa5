"""What no document may pass, and the words for it. docs/limits.md states these."""

from pcgraph._io.reader.sources._text import Text

MAX_DEPTH = 200
MOST_KEYS = 1000  # Attributes of edges that an XML document declares.
LONGEST_ID = 1 << 16
LONGEST_TOKEN = 16 << 20
MOST_IMPLIED_EDGES = 1_000_000  # Beyond one a byte, that DOT's subgraphs stand for.
MOST_EXPANSION = 200  # Of a part of a workbook that is longer than `LONGEST_TOKEN`.
MOST_ROWS = 1 << 20  # Of a sheet: the format's own limit.
BATCH_RECORDS = 1 << 12  # Nodes, edges or cells that are Python objects at one time.
BATCH_BYTES = 4 << 20  # The memory that must be free before another batch is read.
WINDOW_BYTES = 1 << 20
EXCERPT = 256  # An error quotes from this much text, wherever the window ends.

TOO_DEEP = f"the nesting is deeper than the limit of {MAX_DEPTH} levels"
TOO_LONG = f"what starts here does not end within the limit of {LONGEST_TOKEN >> 20} MiB"
LONG_ID = f"an id is longer than the limit of {LONGEST_ID >> 10} KiB"
EMPTY_ID = "an id is empty"
CUT_OFF = "It may have been cut off."


def window_size(text: Text) -> int:
    return min(text.window_bytes, WINDOW_BYTES)
