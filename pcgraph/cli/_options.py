"""The options of the commands that read a graph."""

import argparse
import io
import os
import stat
import sys
from collections.abc import Collection
from typing import Any, cast

from pcgraph._io.reader._options import QUOTINGS, REPEATS, Files, ReadOptions
from pcgraph.cli._outcome import output_paths
from pcgraph.cli._parser import READING_GROUP
from pcgraph.core._errors import UsageError
from pcgraph.core._text import folded, quote

# Two triangles with a bridge, a tail, and a pair on its own.
BUILT_IN_GRAPH = b"""\
source,target,weight
0,1,4
1,2,1
2,0,2
2,3,7
3,4,3
4,5,2
5,3,1
5,6,5
1,0,4
7,8,1
"""


def add_graph_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="the graph, or its parts; - is standard input"
    )
    add_read_options(parser)


def add_read_options(parser: argparse.ArgumentParser, shown: Collection[str] = ()) -> None:
    """If only some are `shown`, the others are still parsed, so that the job can say why not."""

    def add(flag: str, **how: Any) -> None:
        if shown and flag[2:].replace("-", "_") not in shown:
            how["help"] = argparse.SUPPRESS
        group.add_argument(flag, **how)

    group = parser.add_argument_group(READING_GROUP)
    add("--input-format", metavar="NAME", help="default: known by the content")
    add("--vertices", metavar="FILE", help="more vertices: one id a line, or a table")
    add("--num-vertices", type=int, metavar="N", help="0 to N-1 are all vertices")
    add("--ids", choices=("auto", "int", "text"), default="auto", help="what the ids are")
    add("--header", action=argparse.BooleanOptionalAction, help="whether row 1 names the columns")
    add("--delimiter", metavar="CHAR", help="a character, or tab or space")
    add("--columns", metavar="SRC,DST[,WEIGHT]", help="names, or positions from 1; A+B joins")
    add("--weight-column", metavar="NAME", help="the weight alone; the ends are still found")
    add("--bipartite", action=argparse.BooleanOptionalAction, help="the ends are two kinds of id")
    add("--missing", action="append", metavar="WORD", help="means no vertex; may be repeated")
    add("--fold-ids", action="store_true", help="ignore case and Unicode composition in ids")
    add("--quoting", choices=QUOTINGS, help="how fields are quoted; default: found from the file")
    add("--encoding", metavar="NAME", help="default: UTF-8, UTF-16 or Windows-1252")
    add("--member", metavar="NAME", help="a file in an archive, or a sheet in a workbook")
    add("--where", action="append", metavar="TEST", help='keep rows such as "km>5"; repeatable')
    add("--id-attribute", metavar="NAME", help="the attribute of a document's nodes that is the id")
    add("--memory-limit", metavar="SIZE", help="keep to this much, such as 4G")
    group = group if shown else parser.add_argument_group("changing the graph, in this order")
    add("--min-weight", type=float, metavar="W", help="drop lighter edges; every vertex stays")
    add("--reverse", action="store_true", help="turn every arc round")
    add("--undirected", action="store_true", help="take each edge both ways")
    add("--simplify", action="store_true", help="drop loops, and merge repeated edges")
    add("--repeats", choices=REPEATS, metavar="HOW", help="merged weights: min (default), max, sum")
    add("--largest-component", action="store_true", help="keep only that, ignoring direction")


def add_mpi_option(parser: argparse.ArgumentParser) -> None:
    """Add --mpi. The command passes `args.comm`, which is None without it, as `comm=`."""
    parser.add_argument("--mpi", action="store_true", help="share the job among mpiexec's ranks")
    parser.set_defaults(comm=None)


def parse_size(text: str) -> tuple[int, int]:
    """Read the value of --size WxH. This is an argparse `type`."""
    width, _, height = text.lower().replace("×", "x").partition("x")
    if not all(side.isdecimal() and len(side) < 20 for side in (width, height)):
        raise argparse.ArgumentTypeError(f"must be WIDTHxHEIGHT, such as 40x30, not {quote(text)}")
    return int(width), int(height)


def read_options(args: argparse.Namespace) -> ReadOptions:
    # The runner sees to --strict, which every command has.
    names = (name for name in ReadOptions.__annotations__ if name in args and name != "strict")
    return cast("ReadOptions", {name: getattr(args, name) for name in names})


def fold_named_ids(args: argparse.Namespace) -> None:
    """Fold the ids on the command line, as --fold-ids does to the file's."""
    for name in ("source", "target", "personalize", "live"):
        if (named := getattr(args, name, None)) is not None:
            setattr(args, name, folded(named) if isinstance(named, str) else [*map(folded, named)])


def graph_files(args: argparse.Namespace) -> Files:
    """Return the FILEs; failing that, standard input; failing that, the built-in graph."""
    if args.files:
        return cast("list[str]", args.files)
    if getattr(args, "mpi", False):  # A launcher's pipe looks the same with and without data.
        raise UsageError("--mpi needs a FILE, or - for standard input")
    if _standard_input_has_data():
        return "-"
    if args.json or output_paths(args):
        raise UsageError("no FILE was given; the built-in sample is not written out or put in JSON")
    args.uses_built_in_graph = True
    sample = io.BytesIO(BUILT_IN_GRAPH)
    sample.name = "the built-in graph"
    return sample


def table_files(args: argparse.Namespace) -> Files:
    """As `graph_files`, for a command that has no use for the built-in graph."""
    if not args.files and not _standard_input_has_data():
        raise UsageError("no FILE was given")
    return graph_files(args)


def _standard_input_has_data() -> bool:
    try:
        status = os.fstat(sys.stdin.fileno())
    except (AttributeError, OSError, ValueError):
        return False
    if stat.S_ISFIFO(status.st_mode):
        return True
    return stat.S_ISREG(status.st_mode) and status.st_size > 0
