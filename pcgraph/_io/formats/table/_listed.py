"""Find the column of a table of vertices that holds their ids."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pcgraph._io.formats.table._names import id_space_of, named_pairs, says_id, words_of
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import Sample, title_of

_MOST_COLUMNS = 32
_ID = r"(?i)(\w*:)?~?id(\(.*\))?|(node|vertex)[ _]?(id)?"
_NAME = r"(?i)name|nodes|vertices"


class Listed(NamedTuple):
    columns: tuple[int, ...]  # Several, if the edges' ids are made of several.
    side: int = 0  # Of a bipartite graph.
    doubt: str | None = None


def named_column(names: Sequence[str], edges: Plan) -> Listed | None:
    """Find the column that is named like the ends, or `id`. None means that no name says."""
    keys = ["".join(words_of(name)) for name in names]
    for side, wanted in _names_like_ends(edges):
        if all(key and key in keys for key in wanted):
            return Listed(tuple(map(keys.index, wanted)), side)
    if found := [column for column, name in enumerate(names) if re.fullmatch(_ID, name)]:
        spaces = edges.sides or ()
        return Listed((found[0],), int(id_space_of(names[found[0]]) in spaces[1:]))
    # Past the first column, a mere `name` is more likely an attribute.
    first = next((column for column, name in enumerate(names) if name), 0)
    is_name = bool(names) and re.fullmatch(_NAME, names[first]) is not None
    return Listed((first,)) if is_name else None


def choose_listed(sample: Sample, edges: Plan, met: Sample | None) -> Listed:
    """A name decides, unless another column holds ids that the edges have `met` and it does not."""
    names = sample.names if sample.is_named else []
    listed = named_column(names, edges)
    if listed is None:
        ids = [column for column, name in enumerate(names) if says_id(words_of(name))]
        is_indexed = len(names) > 1 and not names[0]  # By pandas, or by R's row names.
        listed = Listed(((ids or [int(is_indexed)])[0],))
    if edges.is_joined and len(listed.columns) == 1:
        return listed._replace(doubt=_lacks_parts(sample, listed.columns[0], edges))
    if met is None or edges.is_joined or sample.width == 1:
        return listed
    ends = met[edges.ends[0]].values | met[edges.ends[1]].values
    counts = [len(sample[c].values & ends) for c in range(min(sample.width, _MOST_COLUMNS))]
    best, chosen = counts.index(max(counts)), sample[listed.columns[0]]
    is_unlike = chosen.content != met[edges.ends[0]].content
    is_whole = sample.is_whole and not sample[best].holds_numbers
    if counts[best] and (is_unlike or is_whole) and not chosen.values & ends:
        return Listed((best,), listed.side)
    return listed


def _names_like_ends(edges: Plan) -> Iterator[tuple[int, list[str]]]:
    """`unique_id_l, unique_id_r` are like `unique_id`, and `user_id, film_id` like themselves."""
    if not any(edges.names):
        return
    ends = [[edges.names[column] for column in end] for end in (edges.source, edges.target)]
    pairs = [named_pairs(parts) for parts in zip(*ends, strict=False)]
    if all(pairs):
        yield 0, ["".join(found[0].stem) for found in pairs]
    for side, parts in enumerate(ends):
        yield side, ["".join(words_of(name)) for name in parts]


def _lacks_parts(sample: Sample, column: int, edges: Plan) -> str | None:
    if all(":" in cell for cell in sample[column].values):
        return None
    return (
        f"the edges' ids are made of {title_of(edges.source, edges.names)}, but these are not, so "
        "they were added as other vertices. List a column for each part, or ids such as a:b."
    )
