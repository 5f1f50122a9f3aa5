"""Turn the entries of an id table's hash table into columns."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from pcgraph.core._errors import warn
from pcgraph.core._text import quote
from pcgraph.core._types import Array, Flags, Vertices
from pcgraph.ids._column import IdColumn, as_texts
from pcgraph.ids._texts import TextIds

# From texts' addresses and sizes, and threads, to magnitudes and signs; None if one is no integer.
ParseIntegers: TypeAlias = Callable[[Array, Array, int], tuple[Array, Flags] | None]


class CodedIds(NamedTuple):
    """Some ids, and the code of each."""

    ids: IdColumn
    codes: Vertices


class Spans(NamedTuple):
    """Texts where they lie in memory, and the code of each."""

    addresses: Array
    sizes: Array
    codes: Vertices


class UnorderedTexts:
    """Text ids where they lie in a table. They can be counted, and read one at a time."""

    dtype = np.dtype(object)

    def __init__(self, table: object, addresses: Array, sizes: Array) -> None:
        self._table, self.addresses, self.sizes = table, addresses, sizes

    def __len__(self) -> int:
        return len(self.sizes)

    def item(self, position: int) -> str:
        import ctypes

        return ctypes.string_at(self.addresses.item(position), self.sizes.item(position)).decode()


def hashed_ids(
    entries: list[tuple[Array, Array, Vertices]], parse: ParseIntegers | None, threads: int
) -> tuple[list[CodedIds], Spans]:
    """Split `IdTable.entries` into integers and texts. With `parse`, 3.0 is an integer."""
    (naturals, _, natural_codes), (negatives, _, negative_codes), texts = entries
    spans = Spans(*texts)
    integers = [
        CodedIds(_as_integers(naturals, np.zeros(1, bool), threads), natural_codes),
        CodedIds(_as_integers(negatives, np.ones(len(negatives), bool), threads), negative_codes),
    ]
    if len(spans.codes) and parse and (spelled := parse(spans.addresses, spans.sizes, threads)):
        integers.append(CodedIds(_as_integers(*spelled, threads), spans.codes))
        spans = Spans(*(column[:0] for column in spans))
    return integers, spans


def in_utf8(texts: TextIds, threads: int) -> TextIds:
    """Take any id that is not UTF-8 as Windows-1252, with a warning. Else return `texts` itself."""
    from pcgraph.ids._kernels import decode_windows_1252, find_invalid

    invalid = find_invalid(*texts.spans(), threads)
    if not len(invalid):
        return texts
    decoded = [decode_windows_1252(texts.bytes_at(position)) for position in invalid]
    warn(
        f"some ids are not UTF-8, and were read as Windows-1252, such as {quote(min(decoded))}. "
        "If that is wrong, pass --encoding."
    )
    positions = np.arange(len(texts))
    positions[invalid] = len(texts) + np.arange(len(invalid))
    return TextIds.concatenate([texts, TextIds.pack([text.encode() for text in decoded])])[
        positions
    ]


def _as_integers(magnitudes: Array, negative: Flags, threads: int) -> IdColumn:
    """Return int64 or uint64, or text if neither holds them all."""
    if not negative.any():
        return magnitudes if magnitudes.max(initial=0) >> 63 else magnitudes.view(np.int64)
    if not (magnitudes[~negative] >> np.uint64(63)).any():
        return np.where(negative, -magnitudes, magnitudes).view(np.int64)
    return as_texts(magnitudes, threads, negative)
