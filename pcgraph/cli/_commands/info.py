"""pcgraph info"""

import argparse

import numpy as np

from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, format_table
from pcgraph.cli._plots import add_plot_option, check_result_files, save_plot
from pcgraph.core._text import count_of, printable
from pcgraph.ids._column import id_at
from pcgraph.info._describe import Description, survey
from pcgraph.reader._reading import Account

EXAMPLES = """
pcgraph info sample_graphs/follows.csv
pcgraph info sample_graphs/social.el -o degrees.csv --plot degrees.png
"""
OUTPUT_HELP = "write each id with its degree"
KEYS = "vertices edges directed weighted self_loops isolated components largest max_degree"
MOST_COLUMNS, LONGEST_TEXT = 30, 96
QUANTILES = {"least": 0, "25%": 0.25, "median": 0.5, "75%": 0.75, "99%": 0.99, "most": 1}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plot_option(parser, "the spread of degrees")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_result_files(args)
    look, reading = survey(graph_files(args), args.threads, read_options(args))
    if args.output is not None:
        from pcgraph.writer._results import write_result

        write_result(args.output, reading.ids, "degree", args.threads, values=look.degrees)
    save_plot(look, args)
    record = {key: getattr(look, key) for key in KEYS.split()}
    if args.json:
        return Outcome("", [record])
    assert reading.account is not None
    return Outcome("\n".join([*_source(reading.account), "", *_summary(look)]), [record])


def _source(account: Account) -> list[str]:
    lines = [printable(f"{account.name}: {account.how}")]
    if others := account.other_columns:
        more = f", and {len(others) - MOST_COLUMNS:,} more" if len(others) > MOST_COLUMNS else ""
        lines.append(f"other columns: {', '.join(map(_short, others[:MOST_COLUMNS]))}{more}")
    if account.first_rows:
        lines += ["first rows:", *(f"  {_short(row.expandtabs())}" for row in account.first_rows)]
    return lines


def _short(text: str) -> str:
    return printable(text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 1]}…")


def _summary(look: Description) -> list[str]:
    direction = "directed" if look.directed else "undirected"
    lines = [f"{describe_size(look.vertices, look.edges)}, {direction}"]
    if not look.vertices:
        return lines
    weights = "weights from {:g} to {:g}".format(*look.weight_range) if look.weight_range else None
    hub = _short(str(id_at(look._id_column, int(look.degrees.argmax()))))
    spread = np.sort(look.degrees)[[int(at * (look.vertices - 1)) for at in QUANTILES.values()]]
    return [
        *lines,
        weights or "no weights",
        f"{count_of(look.self_loops, 'self-loop')}, "
        f"{count_of(look.isolated, 'isolated vertex', 'isolated vertices')}",
        f"{count_of(look.components, 'component')}, the largest with "
        f"{count_of(look.largest, 'vertex', 'vertices')} ({look.largest / look.vertices:.1%})",
        f"degrees, with a mean of {look.degrees.mean():,.2f} and the most at {hub}:",
        format_table(list(QUANTILES), [[f"{degree:,}" for degree in spread]]),
    ]
