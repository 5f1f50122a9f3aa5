from collections.abc import Sequence
from typing import IO

from pcgraph._io.writer._quoting import Spelling
from pcgraph.core._types import Array
from pcgraph.ids._column import IdColumn

class Column:
    size: int
    def __init__(
        self,
        values: IdColumn | Column,
        through: Array | None = None,
        shift: int = 0,
        *,
        spelling: Spelling | None = None,
        threads: int | None = None,
        absent: bytes | None = None,
    ) -> None: ...

def write_rows(
    stream: IO[bytes],
    columns: Sequence[IdColumn | Column],
    threads: int,
    separator: bytes = b" ",
    prefix: bytes = b"",
) -> None: ...
def write_template(
    stream: IO[bytes],
    parts: Sequence[bytes | IdColumn | Column],
    threads: int,
    between: bytes = b"",
) -> None: ...
def write_lists(
    stream: IO[bytes],
    heads: Sequence[IdColumn | Column],
    offsets: Array,
    items: Sequence[IdColumn | Column],
    threads: int,
    separator: bytes = b" ",
) -> None: ...
