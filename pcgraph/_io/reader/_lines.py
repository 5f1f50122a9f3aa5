"""Look at a text's first lines and words, as every line format does before it is parsed."""

import itertools
import re

from pcgraph._io.reader.sources._text import Text

MARKS = (b"#", b"%", b"//")  # What a comment starts with.
SAMPLE_BYTES = 1 << 16
SAMPLE_ROWS = 100
WIDEST_TABLE = 16  # A wider square of numbers is a matrix.
_MOST_BYTES = 64 * SAMPLE_BYTES
_FEWEST_ROWS = 3
_SEPARATORS = (b";", b",")
CONTENT = re.compile(rb"\n[ \t]*+(?!%s)(\S.*)" % b"|".join(MARKS))
NUMBER = r"(?i)[+-]?(?:(?:\d[\d,.]*|[.,]\d+)(?:e[+-]?\d+)?|inf|infinity)"
_NUMBER = re.compile(NUMBER.encode())
_ID_NUMBER = re.compile(rb"(?:0|-?[1-9]\d*)(?:\.0*|(?:\.\d*)?[eE]\+?\d+)?")


def sample_lines(text: Text) -> bytes:
    """Return whole lines from the start, past any long run of comments."""
    size = SAMPLE_BYTES
    while True:
        lines = text.peek_lines(size)
        is_all = size >= _MOST_BYTES or text.offset + len(lines) == text.size
        if is_all or len(content_lines(lines, _FEWEST_ROWS)) == _FEWEST_ROWS or is_hashtags(lines):
            return lines
        size *= 4


def is_hashtags(lines: bytes) -> bool:
    """So many marked lines with no blank after the mark are edges between hashtags."""
    last = lines.rsplit(b"\n", SAMPLE_ROWS + 1)[1:-1]
    return len(last) == SAMPLE_ROWS and all(uncommented(line)[:1].strip() for line in last)


def content_lines(sample: bytes, most: int = SAMPLE_ROWS) -> list[bytes]:
    """Return the first lines, stripped, that are neither empty nor comments."""
    lines = CONTENT.finditer(b"\n" + sample)
    return [line[1].rstrip() for line in itertools.islice(lines, most)]


def uncommented(line: bytes) -> bytes:
    """Return what follows a line's comment mark."""
    return next((line[len(mark) :] for mark in MARKS if line.startswith(mark)), line)


def split_words(line: bytes, separator: bytes | None) -> list[bytes]:
    return line.replace(separator or b" ", b" ").split()


def separator_in(lines: list[bytes]) -> bytes | None:
    """Return a mark that these lines have, and that none with several words lacks."""
    for mark in _SEPARATORS:
        others = [line for line in lines if mark not in line]
        if len(others) < len(lines) and all(len(line.split(None, 1)) < 2 for line in others):
            return mark
    return None


def is_number(cell: bytes) -> bool:
    return cell.isdigit() or bool(_NUMBER.fullmatch(cell))


def is_id_number(cell: bytes) -> bool:
    """An integer, perhaps saved as a float."""
    if len(cell) < 19 and cell.isdigit():
        return cell == b"0" or not cell.startswith(b"0")
    is_too_big = len(cell) > 19 and cell.lstrip(b"-").isdigit() and not _fits(cell)
    return bool(_ID_NUMBER.fullmatch(cell)) and not is_too_big


def _fits(integer: bytes) -> bool:
    return len(integer) <= 20 and -(2**63) <= int(integer) < 2**64
