"""The maze command."""

import argparse
import sys

from pcgraph.cli._options import add_read_options, parse_size, read_options
from pcgraph.cli._outcome import Outcome
from pcgraph.core._errors import UsageError
from pcgraph.core._text import count_of
from pcgraph.maze._generate import ALGORITHMS, generate
from pcgraph.maze._maze import OUTPUT_FORMATS, Maze, choose_output
from pcgraph.unionfind._policy import add_policy_options, policy_options

USAGE = "[--size WxH | --complete N | --graph FILE] [options]"
OUTPUT_HELP = "a picture (.png, .svg, .txt), or a graph (.el, .mtx, ...)"
EXAMPLES = """
pcgraph maze --solve
pcgraph maze --size 4000x4000 --seed 1 -o maze.png
pcgraph maze --graph roads.gr --algorithm wilson -o tree.el
pcgraph maze --complete 100000 --algorithm racing --union-find rem
"""
DEFAULT_SIZE = 19, 10  # Fits a terminal of 80 × 24.
# Not taken from the terminal, so that the output is the same everywhere.
LARGEST_PRINTED_SIZE = 60, 100
MOST_PRINTED_CELLS = 100
PLAIN_CHARACTERS = str.maketrans("─│•╵╶└╷┌├╴┘┴┐┤┬┼", "-|*" + "+" * 13)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "--size",
        type=parse_size,
        metavar="WxH",
        help="a lattice; default: {}x{}".format(*DEFAULT_SIZE),
    )
    add("--complete", type=int, metavar="N", help="N cells that are all neighbours")
    add("--graph", metavar="FILE", help="any connected graph")
    add = parser.add_argument
    add("--seed", type=int, help="default: drawn, and reported")
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="kruskal",
        help="kruskal is the fastest, racing may vary between runs, wilson is uniform",
    )
    add("--solve", action="store_true", help="show the way from the first cell to the last")
    add(
        "--to",
        choices=OUTPUT_FORMATS,
        metavar="FORMAT",
        help="png, svg, text, or a format of convert; default: by the extension",
    )
    add_policy_options(parser)
    add_read_options(parser)
    parser.set_defaults(more_inputs=("graph",))


def run(args: argparse.Namespace) -> Outcome:
    if args.output:
        choose_output(args.output, args.to)
    elif args.to:
        raise UsageError("--to is the format of -o FILE, which was not given")
    is_lattice = args.complete is None and args.graph is None
    width, height = (args.size or DEFAULT_SIZE) if is_lattice else (None, None)
    maze = generate(
        width,
        height,
        complete=args.complete,
        graph=args.graph,
        seed=args.seed,
        algorithm=args.algorithm,
        threads=args.threads,
        **policy_options(args),
        **read_options(args),
    )
    cells = maze.num_cells
    record: dict[str, object] = {"cells": cells, "passages": cells - 1, "seed": maze.seed}
    summary = f"{count_of(cells, 'cell')}, {count_of(cells - 1, 'passage')}, seed {maze.seed}"
    if args.solve:
        record["solution"] = route = maze.solve(threads=args.threads)
        summary += f"; the way through takes {count_of(len(route) - 1, 'step')}"
    if args.output:
        maze.save(args.output, to=args.to, solve=args.solve, threads=args.threads)
    elif not args.json:
        summary = f"{_picture(maze, args.solve)}\n{summary}"
    return Outcome(summary, [record])


def _picture(maze: Maze, solve: bool) -> str:
    if maze.size:
        fits = all(side <= most for side, most in zip(maze.size, LARGEST_PRINTED_SIZE, strict=True))
    else:
        fits = maze.num_cells <= MOST_PRINTED_CELLS
    if not fits:
        return f"This is too large to draw here; pass -o maze.{'png' if maze.size else 'el'}."
    text = maze.to_text(solve=solve)
    has_box_characters = (sys.stdout.encoding or "utf").lower().startswith("utf")
    return text if has_box_characters else text.translate(PLAIN_CHARACTERS)
