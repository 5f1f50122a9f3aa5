"""Turn the rows of a document into lines of text, for the readers of tables."""

import contextlib
from array import array
from collections import deque
from collections.abc import Generator
from typing import NamedTuple, TypeAlias

from pcgraph._io.reader.sources._streams import Blocks
from pcgraph._io.reader.sources._text import Text, derived_text

# Each row as text that ends in a newline, after its own line or row number in the document.
NumberedRows: TypeAlias = Generator[tuple[int, bytes], None, None]

_BLOCK_BYTES = 1 << 16


class _Origins(NamedTuple):
    """Where in the document each line of one block is from."""

    first_line: int
    numbers: "array[int]"
    stop: int  # The offset at which the block ends.


def text_of_rows(outer: Text, rows: NumberedRows, remark: str, extension: str) -> Text:
    """Return a text whose errors name the document's lines, not its own."""
    origins: deque[_Origins] = deque()

    def blocks() -> Blocks:
        line, stop = 1, 0
        with contextlib.closing(rows):
            while True:
                block, numbers = _next_block(rows)
                if not block:
                    return
                while origins and origins[0].stop < text.offset:
                    origins.popleft()
                stop += len(block)
                origins.append(_Origins(line, numbers, stop))
                line += len(numbers)
                yield block

    def source_line(line: int) -> int:
        for first_line, numbers, _ in reversed(origins):
            if line >= first_line:
                return numbers[min(line - first_line, len(numbers) - 1)]
        return 1

    text = derived_text(outer, blocks(), remark, source_line)
    text.extension = extension
    return text


def _next_block(rows: NumberedRows) -> tuple[bytes, "array[int]"]:
    block, numbers = bytearray(), array("q")
    for number, row in rows:
        block += row
        numbers.extend([number] * row.count(b"\n"))
        if len(block) >= _BLOCK_BYTES:
            break
    return bytes(block), numbers


def csv_cell(value: object) -> str:
    """Text is always quoted, so that nothing in it passes for a separator or a comment."""
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53:
        return str(int(value))
    if isinstance(value, int | float):
        return str(value).lower()
    return '"' + str(value).replace('"', '""') + '"'
