"""pcgraph info"""

import argparse
import shlex

import numpy as np

from pcgraph._io.reader._options import ReadOptions, is_default
from pcgraph._io.reader._reading import Account
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, format_table
from pcgraph.cli._plots import add_plot_option
from pcgraph.core._flags import option
from pcgraph.core._text import count_of, printable
from pcgraph.ids._column import id_at
from pcgraph.info._describe import Description, survey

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
    options = read_options(args)
    look, reading = survey(graph_files(args), args.threads, options)
    account = reading.account
    pinning = _pinning(options, account.pinned if account else {})
    record = {key: getattr(look, key) for key in KEYS.split()} | {"options": shlex.split(pinning)}
    lines = [] if account is None else [*_source(account, pinning), ""]
    lines += _summary(look, reading.weight_fault)
    return Outcome("" if args.json else "\n".join(lines), [record], result=look)


def _pinning(options: ReadOptions, pinned: dict[str, object]) -> str:
    """Spell the options that were given, and those that say what was guessed."""
    idle = {"strict", "memory_limit", *["weight_column"] * ("columns" in pinned)}
    given = {x: value for x, value in options.items() if x not in idle and not is_default(x, value)}
    return " ".join(option(name, value) for name, value in (pinned | given | pinned).items())


def _source(account: Account, pinning: str) -> list[str]:
    lines = [printable(f"{account.name}: {account.how}")]
    if others := account.other_columns:
        more = f", and {len(others) - MOST_COLUMNS:,} more" if len(others) > MOST_COLUMNS else ""
        lines.append(f"other columns: {', '.join(map(_short, others[:MOST_COLUMNS]))}{more}")
    if pinning:
        lines.append(printable(f"to read it so without a guess: {pinning}"))
    if account.first_rows:
        lines += ["first rows:", *(f"  {_short(row.expandtabs())}" for row in account.first_rows)]
    return lines


def _short(text: str) -> str:
    return printable(text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 1]}…")


def _summary(look: Description, weight_fault: Exception | None) -> list[str]:
    direction = "directed" if look.directed else "undirected"
    lines = [f"{describe_size(look.vertices, look.edges)}, {direction}"]
    if not look.vertices:
        return lines
    weights = "weights from {:g} to {:g}".format(*look.weight_range) if look.weight_range else None
    hub = _short(str(id_at(look._id_column, int(look.degrees.argmax()))))
    spread = np.sort(look.degrees)[[int(at * (look.vertices - 1)) for at in QUANTILES.values()]]
    return [
        *lines,
        weights or printable(f"unfit weights: {weight_fault}" if weight_fault else "no weights"),
        f"{count_of(look.self_loops, 'self-loop')}, "
        f"{count_of(look.isolated, 'isolated vertex', 'isolated vertices')}",
        f"{count_of(look.components, 'component')}, the largest with "
        f"{count_of(look.largest, 'vertex', 'vertices')} ({look.largest / look.vertices:.1%})",
        f"degrees have a mean of {look.degrees.mean():,.2f}, and vertex {hub} has the highest:",
        format_table(list(QUANTILES), [[f"{degree:,}" for degree in spread]]),
    ]
