"""pcgraph generate"""

import argparse

from pcgraph.cli._commands.convert import OUTPUT_HELP as OUTPUT_HELP
from pcgraph.cli._commands.convert import add_format_option, describe_written
from pcgraph.cli._options import parse_size
from pcgraph.cli._outcome import Outcome
from pcgraph.core._errors import UsageError
from pcgraph.generate._generators import MODELS
from pcgraph.generate._output import write_model
from pcgraph.generate._recipes import (
    DEFAULT_SIDE,
    DEFAULT_VERTICES,
    EDGES_PER_VERTEX,
    ModelOptions,
)

USAGE = "rmat|erdos-renyi|lattice -o OUT [options]"
EXAMPLES = """
pcgraph generate rmat --scale 16 --seed 1 -o social.el
pcgraph generate erdos-renyi --num-vertices 2048 --density 0.35 --to matrix -o dense.txt
pcgraph generate lattice --size 300x200 --density 0.8 --connected --max-weight 999 -o roads.gr
pcgraph generate rmat --scale 18 -o - | pcgraph cc
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model",
        choices=MODELS,
        metavar="MODEL",
        help="rmat (skewed degrees), erdos-renyi (uniform) or lattice (a grid)",
    )
    add_format_option(parser)
    add = parser.add_argument_group("size").add_argument
    add("--num-vertices", type=int, metavar="N", help=f"default: {DEFAULT_VERTICES}")
    add("--scale", type=int, metavar="S", help="2^S vertices")
    add(
        "--size",
        type=parse_size,
        metavar="WxH",
        help=f"of a lattice; default: {DEFAULT_SIDE}x{DEFAULT_SIDE}",
    )
    add(
        "--num-edges",
        type=int,
        metavar="M",
        help=f"default: {EDGES_PER_VERTEX} a vertex, or all of a lattice's",
    )
    add("--density", type=float, metavar="P", help="this fraction of the possible edges, 0 to 1")
    add = parser.add_argument_group("kind").add_argument
    add("--undirected", action="store_true", default=None, help="the default for a lattice")
    add(
        "--directed",
        dest="undirected",
        action="store_false",
        default=None,
        help="the default for the others",
    )
    add("--connected", action="store_true", help="make every vertex reachable from the first")
    add("--max-weight", type=int, metavar="W", help="give edges whole weights from 1 to W")
    add("--seed", type=int, metavar="N", help="default: drawn, and reported")


def run(args: argparse.Namespace) -> Outcome:
    if args.output is None:
        raise UsageError("say where to write the graph: -o OUT, or -o - for standard output")
    options = {name: getattr(args, name) for name in ModelOptions.__annotations__}
    given = {name: value for name, value in options.items() if value is not None}
    model = MODELS[args.model](**_sizes(args), **given)
    summary, record = describe_written(
        write_model(model, args.output, args.to, args.threads), args.output
    )
    return Outcome(f"{summary}; seed {model.seed}", [{**record, "seed": model.seed}])


def _sizes(args: argparse.Namespace) -> dict[str, int | None]:
    if args.model != "lattice":
        if args.size is not None:
            raise UsageError(
                f"--size is for a lattice; {args.model} takes --num-vertices or --scale"
            )
        return {"num_vertices": args.num_vertices, "scale": args.scale}
    if args.num_vertices is not None or args.scale is not None:
        raise UsageError("a lattice takes its size as --size WxH")
    if args.size is None:
        return {}
    return {"width": args.size[0], "height": args.size[1]}
