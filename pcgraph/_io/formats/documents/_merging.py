"""Make one edge of those that DOT gives again: in a strict graph, or under one key."""

from collections.abc import Iterator

import numpy as np

from pcgraph._io.formats.documents._listing import ListedEdges, Listing
from pcgraph.core._memory import require_memory
from pcgraph.core._types import Array


def merge_repeats(listing: Listing, is_undirected: bool, key: str | None) -> None:
    """The first stays, with the last value that was given to each of its attributes."""
    require_memory(64 * listing.num_edges, "merging repeated edges")
    firsts = _first_rows(listing, is_undirected, key)
    is_first = firsts == np.arange(len(firsts))
    if is_first.all():
        return
    changes: dict[int, dict[str, object]] = {}
    for start, links in _numbered(listing):
        require_memory(256 * len(changes), "merging repeated edges")
        for row in np.flatnonzero(~is_first[start : start + len(links.src)]).tolist():
            for name, values in links.columns.items():
                if (value := values[row]) is not None:
                    changes.setdefault(int(firsts[start + row]), {})[name] = value

    def merged(start: int, links: ListedEdges) -> ListedEdges:
        count = len(links.src)
        for row in changes.keys() & range(start, start + count):
            for name, value in changes[row].items():
                values = links.columns.setdefault(name, [None] * count)
                assert isinstance(values, list)
                values[row - start] = value
        return links.where(is_first[start : start + count])

    listing.replace_links(merged(*each) for each in _numbered(listing))


def _numbered(listing: Listing) -> Iterator[tuple[int, ListedEdges]]:
    """Return each batch after the number of its first row. They are those that are there now."""
    batches = iter(listing.links)

    def numbered(start: int = 0) -> Iterator[tuple[int, ListedEdges]]:
        for links in batches:
            yield start, links
            start += len(links.src)

    return numbered()


def _first_rows(listing: Listing, is_undirected: bool, key: str | None) -> Array:
    """Return for each edge the first that is the same. One with no key is like no other."""
    pairs, keys = np.empty((2, listing.num_edges), np.int64)
    numbers: dict[object, int] = {}
    for start, (src, dst, _, _, columns) in _numbered(listing):
        rows = slice(start, start + len(src))
        low, high = np.sort([src, dst], axis=0) if is_undirected else (src, dst)
        pairs[rows] = low.astype(np.int64) << 32 | high
        given = enumerate(columns.get(key, [None] * len(src)), start) if key else None
        keys[rows] = (
            0
            if given is None
            else [
                -1 - row if x is None else numbers.setdefault(x, len(numbers)) for row, x in given
            ]
        )
    order = np.lexsort((keys, pairs))
    is_new = np.ones(len(order), bool)
    is_new[1:] = (np.diff(pairs[order]) != 0) | (np.diff(keys[order]) != 0)
    firsts = np.empty_like(order)
    firsts[order] = order[is_new][np.cumsum(is_new) - 1]
    return firsts
