"""What the commands that divide vertices into clusters share: their options, files and summary."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pcgraph._io.writer._table import IdsAt, Table, rows_of
from pcgraph.cc._result import Components
from pcgraph.cli._outcome import Outcome, describe_size, format_table, output_names
from pcgraph.core._errors import InputError, UsageError, check_whole, locate
from pcgraph.core._text import count_of, printable
from pcgraph.core._types import Id, Offsets
from pcgraph.graph._ranking import top_positions
from pcgraph.ids._column import id_at

if TYPE_CHECKING:
    from pcgraph.cc._chains import Chain

CLUSTERS_SHOWN = 5


def add_cluster_options(parser: argparse.ArgumentParser, *, keeps_names: bool = False) -> None:
    """A command that `keeps_names` passes `args.previous` to its function as `previous=`."""
    add = parser.add_argument
    add("--min-size", type=int, metavar="N", help="with -o, write only clusters of N or more")
    add("--with-size", action="store_true", help="with -o, add the size of each id's cluster")
    if keeps_names:
        add("--previous", metavar="FILE", help="keep the clusters' names from an earlier -o")
        add("--merges", metavar="FILE", help="write each earlier name that gave way, and to which")
        parser.set_defaults(more_outputs=(*(parser.get_default("more_outputs") or ()), "merges"))


def add_explain_option(parser: argparse.ArgumentParser) -> None:
    told = "show a shortest chain of rows that joins two ids"
    parser.add_argument("--explain", nargs=2, metavar=("A", "B"), help=told)


def check_cluster_options(args: argparse.Namespace) -> None:
    if getattr(args, "explain", None) is not None and args.mpi:
        raise UsageError("--explain runs in one process, so leave out --mpi")
    if args.min_size is not None:
        check_whole("--min-size", args.min_size, 0)
    if (previous := getattr(args, "previous", None)) is None:
        if getattr(args, "merges", None) is not None:
            raise UsageError("--merges needs the earlier names, from --previous FILE")
        return
    for path in (getattr(args, name) for name in output_names(args) if name != "output"):
        if path is not None and os.path.realpath(path) == os.path.realpath(previous):
            raise InputError(f"{path} is the file of --previous, which only -o may replace")


def with_clusters(outcome: Outcome, parts: Components, args: argparse.Namespace) -> Outcome:
    """Add what -o, --sizes, --merges and --plot write."""

    def merges() -> Table:
        assert parts._merges is not None
        (old, labels), (names, named) = parts._merges, parts._names()
        return {"old": old, "new": IdsAt(names, named[labels])}

    tables: dict[str, Callable[[], Table]] = {
        "output": lambda: by_size(
            parts._table(args.threads), lambda: parts.sizes[parts.labels], args
        ),
        "sizes": lambda: {"index": np.arange(parts.count), "size": parts.sizes},
        "merges": merges,
    }
    return outcome._replace(result=parts, tables={**outcome.tables, **tables})


def explained(outcome: Outcome, chain: Chain, args: argparse.Namespace) -> Outcome:
    """Add the answer to --explain."""
    first, last = map(printable, args.explain)
    lines = [f"{first} and {last} are in different clusters"]
    if chain.ids:
        lines = [f"{first} reaches {last} in {count_of(len(chain.ids) - 1, 'step')}"]
    shown = None
    for row in chain.rows:
        if row.step != shown:
            lines.append(f"  {printable(shown := row.step)}")
        where = row.file if row.number is None else f"{row.file}, row {row.number}"
        lines.append(f"    {printable(locate(row.text, where, row.line))}")
    rows = [
        {"file": row.file, "line": row.line, "row": row.number, "text": row.text}
        for row in chain.rows
    ]
    records = [{**outcome.records[0], "chain": chain.ids, "chain_rows": rows}]
    return outcome._replace(summary="\n".join([outcome.summary, *lines]), records=records)


def by_size(table: Table, find_sizes: Callable[[], Offsets], args: argparse.Namespace) -> Table:
    """Apply --with-size and --min-size, given a way to find the size of each row's cluster."""
    if args.min_size is None and not args.with_size:
        return table
    sizes = find_sizes()
    table = {**table, "size": sizes} if args.with_size else table
    return (
        table if args.min_size is None else rows_of(table, np.flatnonzero(sizes >= args.min_size))
    )


def summarize(parts: Components, members: str = "vertices") -> Outcome:
    """The summary's first line has the counts, and the others list the largest clusters."""
    counts = len(parts), parts.num_edges, parts.count
    if parts._merges is None:
        ids, shown = parts._id_column, top_positions(parts.sizes, CLUSTERS_SHOWN)
        largest = [(id_at(ids, parts.first_vertices[k]), int(parts.sizes[k])) for k in shown]
        return outcome_of(*counts, largest, members=members)
    outcome = outcome_of(*counts, parts.top(CLUSTERS_SHOWN), "name", members)
    merged = count_of(len(parts._merges[0]), "earlier name")
    return outcome._replace(summary=f"{outcome.summary}\n{merged} gave way in merges")


def outcome_of(
    vertices: int,
    edges: int,
    count: int,
    largest: list[tuple[Id, int]],
    named: str = "smallest id",
    members: str = "vertices",
) -> Outcome:
    """`largest` has an id and the size of each component that is shown."""
    lines = [f"{describe_size(vertices, edges)}, {count_of(count, 'component')}"]
    if rows := [(f"{size:,}", f"{size / vertices:.1%}", first) for first, size in largest]:
        lines.append(format_table((members, "share", named), rows))
    if count > len(largest):
        lines.append(f"  and {count - len(largest):,} more")
    record = {
        "vertices": vertices,
        "edges": edges,
        "components": count,
        "largest": largest[0][1] if largest else 0,
    }
    return Outcome("\n".join(lines), [record])
