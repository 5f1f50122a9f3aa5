"""pcgraph link"""

import argparse
from typing import TYPE_CHECKING

import numpy as np

from pcgraph._io.writer._table import Table, caption
from pcgraph.cli._clusters import (
    add_cluster_options,
    add_explain_option,
    check_cluster_options,
    explained,
    summarize,
    with_clusters,
)
from pcgraph.cli._options import add_mpi_option, add_read_options, read_options, table_files
from pcgraph.cli._outcome import Outcome, format_table
from pcgraph.cli._plots import add_plot_option
from pcgraph.core._errors import UsageError, check_whole
from pcgraph.core._text import count_of
from pcgraph.ids._texts import TextIds
from pcgraph.link._link import answer, ask, with_names
from pcgraph.link._linker import Linked
from pcgraph.link._rows import READING_OPTIONS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EXAMPLES = """
pcgraph link events/ --id event_id --keys user_id,email,phone,device -o people.parquet
pcgraph link buckets.parquet --id doc --keys band+hash --min-size 2 -o copies.csv
pcgraph link devices.csv cards.csv --id user --keys device,card --max-records 50 --hubs hubs.csv
pcgraph link devices.csv cards.csv --id user --keys device,card --explain 17 4021
"""
OUTPUT_HELP = "write each record's id with the smallest id in its cluster"
LONGEST_VALUE = 48


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="the tables; - is standard input")
    add("--keys", required=True, metavar="A,B,...", help="the columns that link; A+B joins two")
    add("--id", metavar="COLUMN", help="rows with one id are one record; default: each row is")
    add("--max-records", type=int, metavar="N", help="a value that more records share links none")
    add("--hubs", metavar="FILE", help="write those values, with their keys and counts")
    parser.set_defaults(more_outputs=("hubs",))
    add_cluster_options(parser, keeps_names=True)
    add_explain_option(parser)
    add_plot_option(parser, "the sizes of the clusters")
    add_mpi_option(parser)
    add_read_options(parser, shown=READING_OPTIONS)


def run(args: argparse.Namespace) -> Outcome:
    check_cluster_options(args)
    if args.max_records is not None:
        check_whole("--max-records", args.max_records, 1)
    if args.hubs is not None and args.max_records is None:
        raise UsageError("--hubs needs a limit, from --max-records N")
    question = ask(table_files(args), args.keys, args.id, args.max_records, read_options(args))
    if args.explain is None:
        linked = answer(question, args.previous, args.threads, args.comm, counts_values=True)
        return with_clusters(_summarize(linked, args), linked.parts, args)
    from pcgraph.link._explain import explain

    linked, chain = explain(question, args.explain, args.threads)
    linked = with_names(lambda: linked, args.previous, args.threads)
    return explained(with_clusters(_summarize(linked, args), linked.parts, args), chain, args)


def _summarize(linked: Linked, args: argparse.Namespace) -> Outcome:
    parts, commonest, hubs = linked
    clusters = summarize(parts, members="records")
    record = {"rows": parts.num_edges, "records": len(parts), "components": parts.count}
    counts = zip(record.values(), ("row", "record", "cluster"), strict=True)
    lines = [", ".join(count_of(*each) for each in counts), *clusters.summary.split("\n")[1:]]
    shown = [
        (key, f"{each.count:,}", caption(each.text.decode(errors="replace"), LONGEST_VALUE))
        for key, values in commonest.items()
        for each in values
    ]
    if shown:
        lines += ["The commonest values:", format_table(("key", "rows", "value"), shown)]
    record["largest"] = int(parts.sizes.max(initial=0))
    listed = [(key, each) for key, values in hubs.items() for each in values]
    if args.max_records is not None:
        record["hubs"] = len(listed)
        limit = count_of(args.max_records, "record")
        lines.append(f"{count_of(len(listed), 'value')} had over {limit}, and linked nothing")

    def table() -> Table:
        return {
            "key": TextIds.pack([key.encode(errors="replace") for key, _ in listed]),
            "value": TextIds.pack([x.text.decode(errors="replace").encode() for _, x in listed]),
            "records": np.array([each.count for _, each in listed], np.int64),
        }

    def draw(axes: "Axes") -> None:
        from pcgraph._io.plots._charts import draw_sizes

        draw_sizes(axes, parts.sizes, "cluster", ("record", "records"))

    return Outcome("\n".join(lines), [record], tables={"hubs": table}, panels=lambda: [draw])
