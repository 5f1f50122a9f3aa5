"""pcgraph life"""

import argparse
from collections.abc import Mapping

from pcgraph._io.writer._files import open_output
from pcgraph.cli._options import add_mpi_option, add_read_options, parse_size, read_options
from pcgraph.cli._outcome import Outcome
from pcgraph.core._errors import UsageError, check_whole
from pcgraph.core._paths import extension_of
from pcgraph.core._report import Phase, note
from pcgraph.core._seeds import resolve_seed
from pcgraph.core._text import count_of
from pcgraph.life import _terminal
from pcgraph.life._board import DEFAULT_DENSITY, Board, describe
from pcgraph.life._files import BOARD_FORMATS, output_format, read_text, write_board
from pcgraph.life._graphs import run_on_graph
from pcgraph.life._patterns import SMALL_BOARD, parse_pattern
from pcgraph.life._pictures import write_gif
from pcgraph.life._rules import CONWAY, Rule, Size, parse_rule
from pcgraph.life._torus import Torus, World

USAGE = "[PATTERN] [options]"
OUTPUT_HELP = ".rle, .cells, .png or an animated .gif; with --graph, `id alive` lines"
EXAMPLES = """
pcgraph life --size 6400x6400 --generations 50 --seed 1
pcgraph life sample_patterns/gun.rle --watch
pcgraph life sample_patterns/gun.rle --generations 120 -o gun.gif
pcgraph life --rule B36/S23 --size 200x100 --density 0.3 -o soup.rle
pcgraph life --graph friends.txt --undirected --rule B2/S12 --live 1 2 3
mpiexec -n 4 pcgraph life --size 64000x64000 --mpi
"""
_GENERATIONS = 100
# Standard output is the same on every run, so this is not the terminal's size.
_SUMMARY_WINDOW = (78, 24)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "pattern",
        nargs="?",
        metavar="PATTERN",
        help="RLE, .cells, Life 1.05 or 1.06; with --graph, live ids, one a line. "
        "Default: a random start",
    )
    add(
        "--size",
        type=parse_size,
        metavar="WxH",
        help="of the torus; default: the pattern's, or 64x32",
    )
    add("--generations", type=int, metavar="N", help="default: 100; with --watch, until Ctrl-C")
    add("--rule", help="as B3/S23 or 23/3; default: the pattern's, or Conway's")
    add("--seed", type=int, metavar="N", help="of a random start; default: drawn and reported")
    add("--density", type=float, metavar="P", help="of a random start; default: 0.5")
    add("--watch", action="store_true", help="animate in the terminal")
    add("--graph", metavar="FILE", help="the cells are this graph's vertices")
    add("--live", nargs="+", metavar="ID", help="with --graph: the vertices that start alive")
    add_mpi_option(parser)
    add_read_options(parser)
    parser.set_defaults(more_inputs=("pattern", "graph"))


def run(args: argparse.Namespace) -> Outcome:
    if args.generations is not None:
        check_whole("generations", args.generations, 0)
    elif not args.watch:
        args.generations = _GENERATIONS
    if args.pattern is not None:
        _refuse(args, ("seed", "density", "live"), "does not go with a PATTERN, which is the start")
    return _run_torus(args) if args.graph is None else _run_graph(args)


def _run_torus(args: argparse.Namespace) -> Outcome:
    _refuse(args, ("live", *read_options(args)), "goes with --graph")
    if args.mpi and args.comm.rank > 0:
        from pcgraph.life._mpi import follow

        follow(args.comm, args.threads)
        return Outcome("", [])
    is_film = args.output is not None and output_format(args.output) == ".gif"
    if args.watch:
        _check_watch(args, is_film)
    seed = resolve_seed(args.seed) if args.pattern is None else None
    torus = _start_torus(args, seed)
    if is_film:
        with open_output(args.output) as stream:
            write_gif(stream, torus, args.generations)
    elif args.watch:
        _terminal.watch(torus, args.generations)
    else:
        torus.run(args.generations)
    if args.output is not None and not is_film:
        write_board(args.output, torus.size, torus.strips(), torus.rule)
    picture = "" if args.output or args.json else _framed(torus)
    population = torus.population()
    torus.close()
    width, height = torus.size
    facts = {"rule": str(torus.rule), "width": width, "height": height, "seed": seed}
    return _outcome(picture, f"a {describe(torus.size)} torus", torus.generation, population, facts)


def _start_torus(args: argparse.Namespace, seed: int | None) -> World:
    rule, size = (None, None) if args.rule is None else parse_rule(args.rule)
    size = args.size or size
    usual_size = _terminal.board_for_window() if args.watch else SMALL_BOARD
    if seed is not None:
        torus = _empty_torus(args, size or usual_size, rule or CONWAY)
        torus.scatter(seed, DEFAULT_DENSITY if args.density is None else args.density)
        return torus
    with Phase("reading"):
        pattern = parse_pattern(*read_text(args.pattern), args.threads)
        torus = _empty_torus(args, size or pattern.roomy_size(usual_size), rule or pattern.rule)
        torus.draw(pattern)
    note(f"{pattern.name}: {pattern.format}, {describe(pattern.size)}, rule {pattern.rule}")
    return torus


def _empty_torus(args: argparse.Namespace, size: Size, rule: Rule) -> World:
    if not args.mpi:
        return Torus(Board(size), rule, args.threads)
    from pcgraph.life._mpi import BandedTorus

    return BandedTorus(args.comm, size, rule, args.threads)


def _run_graph(args: argparse.Namespace) -> Outcome:
    _refuse(args, ("size", "watch", "mpi"), "is for a torus, and does not go with --graph")
    if args.output is not None and extension_of(args.output) in BOARD_FORMATS:
        raise UsageError("a graph has no board to draw; -o takes a table, such as .txt or .csv")
    live = args.live
    if args.pattern is not None:
        lines = read_text(args.pattern)[0].decode("utf-8-sig", "replace").splitlines()
        live = [line.strip() for line in lines if line.strip()]
    rule = str(CONWAY) if args.rule is None else args.rule
    state = run_on_graph(
        args.graph,
        args.generations,
        rule=rule,
        live=live,
        seed=args.seed,
        density=args.density,
        threads=args.threads,
        **read_options(args),
    )
    facts = {"rule": str(parse_rule(rule)[0]), "vertices": len(state), "seed": state.seed}
    board = count_of(len(state), "vertex", "vertices")
    return _outcome("", board, args.generations, state.population, facts)._replace(result=state)


def _outcome(
    picture: str, board: str, generation: int, population: int, facts: Mapping[str, object]
) -> Outcome:
    origin = "" if facts["seed"] is None else f", seed {facts['seed']}"
    return Outcome(
        f"{picture}generation {generation:,}: population {population:,} "
        f"({facts['rule']} on {board}{origin})",
        [{"generation": generation, "population": population, **facts}],
    )


def _framed(torus: World) -> str:
    """Draw a board that is small enough to show every cell."""
    if not _terminal.fits(torus.size, _SUMMARY_WINDOW):
        return ""
    lines, _ = _terminal.draw(torus.whole(), _SUMMARY_WINDOW)
    edge = f"+{'-' * len(lines[0])}+\n"
    return edge + "".join(f"|{line}|\n" for line in lines) + edge


def _check_watch(args: argparse.Namespace, is_film: bool) -> None:
    if is_film or args.output == "-":
        raise UsageError("--watch does not go with -o - or a .gif")
    if args.output is not None and args.generations is None:
        raise UsageError("--watch with -o needs --generations, to know which board to write")
    _terminal.check_terminal()


def _refuse(args: argparse.Namespace, names: tuple[str, ...], reason: str) -> None:
    for name in names:
        value = getattr(args, name)
        if value is not None and value is not False and value != "auto":
            raise UsageError(f"--{name.replace('_', '-')} {reason}")
