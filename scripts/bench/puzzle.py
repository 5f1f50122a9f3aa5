"""IDA* on Korf's 100 boards: the node rate, the speed-up, the splits and the pattern databases."""

import csv
import json
import os
import re
import shutil
import sys
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from bench.harness import Bench, Side, call, check_same, process
from pcgraph._engines.search._engine import SPLITS
from pcgraph._engines.search._searcher import Searcher
from pcgraph.core._report import Phase
from pcgraph.puzzle import solve
from pcgraph.puzzle._solve import as_problem

KORF_NODES = 36e9  # Serial Manhattan IDA* on all 100 boards, as Korf published it.


class Board(NamedTuple):
    tiles: str
    length: int
    nodes: int  # 0 where the count is not known.


def measure(bench: Bench) -> None:
    boards = korf_boards()
    if not boards:
        print("puzzle: set PCGRAPH_PUBLIC_DATA to the folder with korf100.tsv", file=sys.stderr)
        return
    rate = node_rate(bench, boards[12 if bench.quick else 1])
    share_work(bench, boards[12 if bench.quick else 4])
    # The twenty easiest of those that take long enough to time.
    timeable = [board for board in boards.values() if board.nodes > 10**7]
    twenty = sorted(timeable, key=lambda board: board.nodes)[:20]
    race_to_first(bench, [boards[12], boards[79]] if bench.quick else twenty)
    use_patterns(bench, [boards[12], boards[79]] if bench.quick else list(boards.values()), rate)


def korf_boards() -> dict[int, Board]:
    folder = os.environ.get("PCGRAPH_PUBLIC_DATA")
    if not folder:
        return {}
    with open(Path(folder, "korf100.tsv")) as table:
        return {
            int(row["id"]): Board(row["tiles"], int(row["length"]), int(row["korf_nodes"] or 0))
            for row in csv.DictReader(table, delimiter="\t")
        }


def manhattan(board: Board, **options: object) -> Side:
    return call(partial(solve, board.tiles, heuristic="manhattan", **options))


def node_rate(bench: Bench, board: Board) -> float:
    peers = [peer_side(bench, board)] if "idastar" in bench.peers else []
    ours, *others = bench.race(manhattan(board, threads=1), *peers)
    check_same("the search", (ours.result.length, ours.result.nodes), (board.length, board.nodes))
    rate = board.nodes / ours.seconds
    bench.report("Manhattan, one thread", rate / 1e6, " million nodes/s", f"{board.nodes:,} nodes")
    for peer in others:
        pairs = dict(re.findall(r'#pair\s+"([^"]+)"\s+"([^"]*)"', peer.result))
        check_same("the length", board.length, round(float(pairs["final sol cost"])))
        check_same("the node count", board.nodes, int(pairs["total nodes generated"]) + 1)
        # The peer's own clock, which leaves out its start as ours leaves out Python's.
        seconds = float(pairs["total wall time"])
        bench.faster("Manhattan against the C++ IDA* of Burns et al.", ours.seconds, seconds, 1)
    return rate


def peer_side(bench: Bench, board: Board) -> Side:
    """The peer is tiles/15md_solver of github.com/eaburns/search. It reads each tile's cell."""
    tiles, path = board.tiles.split(), bench.folder / "board.tiles"
    cells = [tiles.index(str(tile)) for tile in range(16)]
    lines = ["4 4", "starting positions for each tile:", *cells, "goal positions:", *range(16)]
    path.write_text("".join(f"{line}\n" for line in lines))
    return process(bench.peers["idastar"], "idastar", "-lvl", path)


def share_work(bench: Bench, board: Board) -> None:
    one, two = bench.race(*(manhattan(board, all=True, threads=threads) for threads in (1, 2)))
    check_same("--all", two.result, one.result)
    bench.faster("`--all`, two threads against one", two.seconds, one.seconds, 1.8)

    problem = as_problem(tuple(map(int, board.tiles.split())), "manhattan", "blank-first", 1)
    # With the bound at the solution's length, no earlier iteration runs.
    last = [Searcher("half", None, threads).deepen for threads in (1, 2)]
    alone, both = bench.race(
        *(call(partial(run, problem, "all", board.length, Phase(""))) for run in last)
    )
    check_same("the last iteration's nodes", sum(both.result.nodes), sum(alone.result.nodes))
    bench.faster("The last iteration alone, two threads against one", both.seconds, alone.seconds)

    settings = [(split, board.length * quarters // 4) for split in SPLITS for quarters in (1, 2, 3)]
    searches = [Searcher(split, cutoff, 2).deepen for split, cutoff in settings]
    sides = [call(partial(run, problem, "all", problem.estimate, Phase(""))) for run in searches]
    for (split, cutoff), timing in zip(settings, bench.race(*sides), strict=True):
        check_same("the node count", sum(timing.result.nodes) + 1, one.result.nodes)
        steals = f"{sum(timing.result.steals):,} steals, {board.length} moves"
        speed_up = one.seconds / timing.seconds
        bench.report(f"`--all --split {split} --cutoff {cutoff}`", speed_up, "×", steals)


def race_to_first(bench: Bench, boards: list[Board]) -> None:
    speed_ups = []
    for board in boards:
        one, two = bench.race(*(manhattan(board, threads=threads) for threads in (1, 2)))
        check_same("the length", two.result.length, board.length)
        speed_ups.append(one.seconds / two.seconds)
    for name, value in (
        ("mean", mean(speed_ups)),
        ("least", min(speed_ups)),
        ("most", max(speed_ups)),
    ):
        measure = f"First solution, two threads against one, {name}"
        bench.report(measure, value, "×", f"{len(boards)} boards")


def use_patterns(bench: Bench, boards: list[Board], manhattan_rate: float) -> None:
    path, cache = bench.folder / "boards.txt", bench.folder / "cache"
    path.write_text("".join(f"{board.tiles}\n" for board in boards))
    shutil.rmtree(cache, ignore_errors=True)
    puzzle = [sys.executable, "-m", "pcgraph.puzzle", "--json", "-q"]
    environment = {"XDG_CACHE_HOME": str(cache.resolve())}
    cold = process(*puzzle, *range(16), env=environment)()
    bench.report("Building the pattern databases", cold.seconds, " s", "the whole command, once")

    [warm] = bench.race(process(*puzzle, "--file", path, env=environment))
    records = [json.loads(line) for line in warm.result.splitlines()]
    check_same("lengths", [r["length"] for r in records], [board.length for board in boards])
    title = f"{len(boards)} boards with `pattern`"
    estimate = KORF_NODES / manhattan_rate
    basis = (
        f"{warm.seconds:.3g} s against an estimate of {estimate:.3g} s, which is "
        "Korf's count of nodes divided by the one-thread rate"
    )
    bench.report(f"{title} against Manhattan", estimate / warm.seconds, "×", basis, least=100)
    bench.report(f"{title}, memory", warm.peak_bytes / 1e6, " MB", most=200)
    bench.report(f"{title}, nodes", sum(r["nodes"] for r in records) / 1e6, " million")
