"""Let each rank map a .pcg file, and check and read only its own part."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, NamedTuple

from pcgraph._engines.distributed._owners import Owners
from pcgraph._engines.distributed._ranks import Ranks
from pcgraph._engines.distributed._reading import Input
from pcgraph._io.reader._options import check_values
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._report import Phase, note
from pcgraph.graph._changes import sums_repeats
from pcgraph.graph._pcg import open_pcg
from pcgraph.ids._column import IdColumn

if TYPE_CHECKING:
    from pcgraph._io.formats.pcg._file import PcgFile, Rows


class PcgPart(NamedTuple):
    """The ranks have about as many `rows` of arcs as each other, and about as many own `ids`."""

    file: PcgFile
    rows: Rows
    owners: Owners
    ids: IdColumn


def map_part(ranks: Ranks, given: Input) -> PcgPart | None:
    """Return this rank's part, or None unless the input is one .pcg file to be taken as it is."""
    check_values(given.options)
    file = open_pcg(given.source, given.options) if given.is_open_to_all(ranks) else None
    if not ranks.tally(file is not None).all() or file is None:
        return None
    if given.both_directions and given.options.get("undirected") and file.header.directed:
        return None
    needs_weights = given.weighted and not sums_repeats(given.options, given.weighted)
    if (needs_weights or given.options.get("min_weight") is not None) and not file.header.weighted:
        raise GraphFormatError("weights are needed, and the file has none", file.name)
    with Phase(f"checking {file.name}"):
        cuts = ranks.notes(file.cut_rows(ranks.size))[0]
        rows = file.rows(range(cuts[ranks.rank], cuts[ranks.rank + 1]), given.threads)
        seed = ranks.notes(int.from_bytes(os.urandom(8)))[0]
        file.check_symmetry(sum(ranks.notes(file.asymmetry_of(rows, seed, given.threads))))
        owners = Owners.even(ranks, file.header.num_vertices, given.threads)
        ids = file.ids(owners.mine, given.threads)
    note(file.description)
    return PcgPart(file, rows, owners, ids)
