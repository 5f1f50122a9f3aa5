"""Choose the groups of tiles, and keep the large tables in the user's cache folder."""

from __future__ import annotations

import os
import struct
import sys
import zlib
from typing import NamedTuple

import numpy as np

from pcgraph._io.writer._files import open_output
from pcgraph.core._report import detail, note
from pcgraph.core._types import Array
from pcgraph.puzzle._kernels import build_table

# Tiles are named for their cells in the goal, 4 * row + column, on both sizes of board.
GROUPS = {
    3: ((1, 2, 4), (5, 8, 9), (6, 10)),
    4: ((1, 2, 3, 4, 5, 6), (8, 9, 10, 12, 13, 14), (7, 11, 15)),
}
# A smaller table is built faster than a file is found.
LEAST_TILES_TO_CACHE = 5

VERSION = 1  # Of the table's content and layout.
_HEADER = struct.Struct("<16sII")


class Group(NamedTuple):
    tiles: tuple[int, ...]
    table: Array


_loaded: dict[int, list[Group]] = {}


def pattern_groups(side: int, threads: int) -> list[Group]:
    """Return the three groups of a board, each with its table. A process loads them once."""
    if side not in _loaded:
        _loaded[side] = [Group(tiles, _table(tiles, side, threads)) for tiles in GROUPS[side]]
    return _loaded[side]


def _table(tiles: tuple[int, ...], side: int, threads: int) -> Array:
    if len(tiles) < LEAST_TILES_TO_CACHE:
        return build_table(tiles, side, threads)
    return cached_table(tiles, threads)


def cached_table(tiles: tuple[int, ...], threads: int) -> Array:
    """Read a table of the 15-puzzle from the cache, or build it and try to leave it there."""
    folder = cache_folder()
    if folder is None:
        return build_table(tiles, 4, threads)
    path = os.path.join(folder, f"pattern-v{VERSION}-{'-'.join(map(str, tiles))}.bin")
    table = _read_table(path, 16 ** len(tiles))
    if table is None:
        note(f"building a pattern database, to keep in {path}")
        table = build_table(tiles, 4, threads)
        _save_table(path, table)
    return table


def cache_folder() -> str | None:
    """Return None for a user with no home."""
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    for folder in (os.environ.get("XDG_CACHE_HOME", ""), os.path.expanduser(usual)):
        if os.path.isabs(folder):
            return os.path.join(folder, "pcgraph")
    return None


def _read_table(path: str, size: int) -> Array | None:
    # A copy and not a mapping: it gets huge pages, and cannot change once it is checked.
    table = np.empty(size, np.uint8)
    try:
        with open(path, "rb") as file:
            header = file.read(_HEADER.size)
            is_whole = file.readinto(table.data) == size and not file.read(1)
    except OSError:
        return None
    if is_whole and header == _header_of(table):
        detail(f"read a pattern database from {path}")
        return table
    note(f"{path} is damaged")
    return None


def _save_table(path: str, table: Array) -> None:
    """The file appears whole or not at all, so processes that race here do no harm."""
    try:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with open_output(path) as stream:
            stream.write(_header_of(table))
            stream.write(table.data)
    except OSError as error:
        note(f"could not keep it ({error.strerror}); set XDG_CACHE_HOME to a writable folder")


def _header_of(table: Array) -> bytes:
    return _HEADER.pack(b"pcgraph pattern\n", VERSION, zlib.crc32(table.data))
