"""The `puzzle` command."""

import argparse
import sys

from pcgraph._engines.search._opening import open_searcher
from pcgraph._io.writer._files import open_output
from pcgraph._io.writer._results import SEPARATORS
from pcgraph.cli._outcome import Outcome, show
from pcgraph.cli._search import add_search_options
from pcgraph.core._errors import UsageError
from pcgraph.core._paths import extension_of
from pcgraph.core._text import count_of
from pcgraph.puzzle._boards import GOALS, Board, as_board, read_boards
from pcgraph.puzzle._solve import HEURISTICS, Solution, solve_board

USAGE = "TILES... | --file FILE [options]"
OUTPUT_HELP = "write each solution as `board length moves`"
EXAMPLES = """
pcgraph puzzle 14 1 9 6 4 8 12 5 7 2 3 0 10 11 13 15
pcgraph puzzle 8 6 7 2 5 4 3 0 1 --goal blank-last --all
pcgraph puzzle --file boards.txt --json
mpiexec -n 4 pcgraph puzzle --file boards.txt --all --mpi --topology ring
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("tiles", nargs="*", metavar="TILES", help="9 or 16 numbers, row by row; 0 is the blank")
    add("--file", metavar="FILE", help="a board a line; - is standard input")
    add("--goal", choices=GOALS, default="blank-first", help="0 1 2 ... (the default) or 1 2 ... 0")
    add("--heuristic", choices=HEURISTICS, default="pattern", help="default: pattern")
    add("--all", action="store_true", help="find every shortest solution")
    add_search_options(parser)
    parser.set_defaults(more_inputs=("file",))


def run(args: argparse.Namespace) -> Outcome:
    results = []
    with open_searcher(args.split, args.cutoff, args.topology, args.threads, args.comm) as searcher:
        boards = searcher.from_root(_boards(args) if searcher.is_root else [])
        for number, board in enumerate(boards, 1):
            results.append(solve_board(board, args.heuristic, args.all, args.goal, searcher))
            label = "" if args.file is None else f"board {number}: "
            show(_outcome(results[-1], label, args.all), args)
    if args.output is not None:
        _write(args.output, results)
    return Outcome("", [])


def _boards(args: argparse.Namespace) -> list[Board]:
    if bool(args.tiles) == (args.file is not None):
        raise UsageError("give either a board or --file, as in: pcgraph puzzle 7 2 4 5 0 6 8 3 1")
    if args.tiles:
        return [as_board(" ".join(args.tiles), args.goal)]
    if args.file == "-":
        return read_boards(sys.stdin.buffer, "standard input", args.goal)
    with open(args.file, "rb") as stream:
        return read_boards(stream, args.file, args.goal)


def _outcome(result: Solution, label: str, found_all: bool) -> Outcome:
    record: dict[str, object] = {
        "length": result.length,
        "moves": result.moves,
        "nodes": result.nodes,
    }
    counts = [count_of(result.length, "move"), count_of(result.nodes, "node")]
    if found_all:
        record["solutions"] = result.solutions
        counts.insert(1, count_of(len(result.solutions), "solution"))
    lines = [label + ", ".join(counts), *(f"  {moves}" for moves in result.solutions if moves)]
    return Outcome("\n".join(lines), [record])


def _write(path: str, results: list[Solution]) -> None:
    separator = SEPARATORS.get(extension_of(path))
    with open_output(path) as stream:
        if separator:
            stream.write(separator.join([b"board", b"length", b"moves"]) + b"\n")
        for number, result in enumerate(results, 1):
            for moves in result.solutions:
                fields = [str(value).encode() for value in (number, result.length, moves)]
                stream.write((separator or b" ").join(fields) + b"\n")
