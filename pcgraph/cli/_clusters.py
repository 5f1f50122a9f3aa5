"""What the commands that divide vertices into clusters share."""

import numpy as np

from pcgraph.cc._result import Components
from pcgraph.cli._outcome import Outcome, describe_size, format_table
from pcgraph.core._text import count_of
from pcgraph.core._types import Id
from pcgraph.graph._ranking import top_positions
from pcgraph.ids._column import id_at

CLUSTERS_SHOWN = 5


def summarize(parts: Components) -> Outcome:
    ids, shown = parts._id_column, top_positions(parts.sizes, CLUSTERS_SHOWN)
    largest = [(id_at(ids, parts.first_vertices[k]), int(parts.sizes[k])) for k in shown]
    return outcome_of(len(ids), parts.num_edges, parts.count, largest)._replace(
        result=parts,
        tables={"sizes": lambda: {"index": np.arange(parts.count), "size": parts.sizes}},
    )


def outcome_of(vertices: int, edges: int, count: int, largest: list[tuple[Id, int]]) -> Outcome:
    """`largest` has the smallest id and the size of each component that is shown."""
    lines = [f"{describe_size(vertices, edges)}, {count_of(count, 'component')}"]
    if rows := [(f"{size:,}", f"{size / vertices:.1%}", first) for first, size in largest]:
        lines.append(format_table(("vertices", "share", "smallest id"), rows))
    if count > len(largest):
        lines.append(f"  and {count - len(largest):,} more")
    record = {
        "vertices": vertices,
        "edges": edges,
        "components": count,
        "largest": largest[0][1] if largest else 0,
    }
    return Outcome("\n".join(lines), [record])
