"""Choose the parts whose rows can follow a table's as one text, with no plans of their own."""

import re
from collections.abc import Iterable, Sequence
from itertools import takewhile

from pcgraph._io.formats.table._source import TableSource
from pcgraph._io.reader.parser._sections import MOST_CELLS
from pcgraph._io.reader.sources import _joined
from pcgraph._io.reader.sources._bundle import SMALL_PART, Partition


def joined_rows(
    table: TableSource,
    columns: Sequence[int],
    partition: Partition,
    parts: Iterable[tuple[str, Partition]],
    threads: int,
) -> _joined.JoinedText | None:
    """`table` has been read, and lay in `partition`. A part that is not local has an empty path."""
    like = table.text
    is_small = like.size == like.offset <= SMALL_PART and not table.is_continued
    if not is_small or like.is_derived or len(columns) > MOST_CELLS:
        return None
    if not (find_rows := table.likeness()):
        return None
    uses_keys, ending = max(columns, default=0) >= table.sample.own_width, _ending_of(like.name)
    paths = (
        path if path.endswith(ending) and (own == partition or not uses_keys) else ""
        for path, own in parts
    )
    pieces = _joined.pieces_of(takewhile(bool, paths), find_rows, threads if like.remarks else 1)
    first = next(pieces, None)
    return None if first is None else _joined.JoinedText(first, pieces, threads)


def _ending_of(name: str) -> str:
    """Return `.csv.gz`, or less. `part.0007` has none."""
    found = re.search(r"(\.[A-Za-z]\w*){0,2}$", name)
    return found[0] if found else ""
