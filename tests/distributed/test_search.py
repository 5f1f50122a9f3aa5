import contextlib
import io
import json
import os
import time
import warnings
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from launching import needs_mpi, on_ranks, outcome_of

from pcgraph import Graph, max_clique, puzzle
from pcgraph._engines.distributed._ranks import join
from pcgraph._engines.search import _mpi, _mpi_stealing
from pcgraph._engines.search._engine import SPLITS, Search
from pcgraph._engines.search._topology import TOPOLOGIES
from pcgraph.cli._main import run
from pcgraph.core._report import Phase
from pcgraph.puzzle._solve import as_problem
from support import SAMPLES

pytestmark = needs_mpi
KORF_12 = "14 1 9 6 4 8 12 5 7 2 3 0 10 11 13 15"
HARDEST_8 = "8 0 6 5 4 7 2 3 1"
SETTINGS = [(topology, split) for topology in TOPOLOGIES for split in SPLITS]
GRAPHS = {
    "dense": (1, 110, 0.7),
    "denser": (2, 60, 0.9),
    "sparse": (3, 300, 0.1),
    "bare": (4, 3, 0),
}
LONG_SEARCH = (6, 130, 0.85)
CUTOFF = 20


def random_graph(seed, size, density):
    src, dst = np.nonzero(np.triu(np.random.default_rng(seed).random((size, size)) < density, 1))
    return Graph.from_edges(src, dst, num_vertices=size)


def command(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        return run([*map(str, words), "--mpi"]), out.getvalue(), err.getvalue()


class FailingPhase(Phase):
    def advance(self, amount=1):
        raise MemoryError("no room")


def search_korf_12(comm, mode="all", bound=45, phase=None, topology="hypercube"):
    problem = as_problem(tuple(map(int, KORF_12.split())), "manhattan", "blank-first", 1)
    with join(comm) as ranks:
        searcher = _mpi.RankSearcher("half", CUTOFF, 1, topology, ranks)
        return searcher.search(problem, mode, bound, phase or Phase("")), ranks.bytes_sent


def hear_of_a_bound(comm):
    """Rank 0 alone has a better bound, and nobody asks it for work."""
    problem = as_problem(tuple(map(int, KORF_12.split())), "manhattan", "blank-first", 1)
    with join(comm) as ranks:
        search = Search(problem, "best", 45, "half", 0, 1)
        part = _mpi_stealing.SharedPass(ranks, search, [], ranks.rank == 0)
        if ranks.rank == 0:
            search.receive(problem.roots())
            search.tighten(41)
        part.run(Phase(""), time.monotonic() + 60)
        return search.bound


def run_out_of_time(comm, graph):
    started = time.monotonic()
    with warnings.catch_warnings(record=True, action="always") as caught:
        clique = max_clique(graph, time_limit=0.2, comm=comm)
    return clique, len(caught), time.monotonic() - started


def bytes_of_replicating(comm):
    """Nothing is pruned from a cycle, and with no time there is no search."""
    ring = Graph.from_edges(np.arange(101), np.roll(np.arange(101), 1))
    with join(comm) as ranks, warnings.catch_warnings(action="ignore"):
        max_clique(ring, time_limit=0, comm=ranks)
        return ranks.bytes_sent


def sizes_of_pieces(job, *arguments, **keywords):
    spy = mock.patch.object(
        _mpi_stealing.SharedPass,
        "_take_answer",
        autospec=True,
        side_effect=_mpi_stealing.SharedPass._take_answer,
    )
    with spy as take_answer:
        job(*arguments, **keywords)
    return {len(call.args[1]) for call in take_answer.call_args_list} - {0}


def exercise(comm, folder):
    os.chdir(folder)
    os.environ["XDG_CACHE_HOME"] = str(folder)
    # Slices of a few bursts, so that small trees are shared and messages cross.
    _mpi_stealing.SLICE_SECONDS = _mpi.SLICE_SECONDS = 0
    options = {"heuristic": "manhattan", "comm": comm}
    failing = FailingPhase("") if comm.rank == comm.size - 1 else None
    return {
        "failure": outcome_of(search_korf_12, comm, bound=79, phase=failing, topology="ring"),
        "first": puzzle.solve(KORF_12, **options),
        "all": [
            puzzle.solve(KORF_12, all=True, topology=topology, split=split, **options)
            for topology, split in SETTINGS
        ],
        "threads": puzzle.solve(KORF_12, all=True, threads=2, **options),
        "pattern": puzzle.solve(HARDEST_8, all=True, comm=comm),
        "counts": search_korf_12(comm, bound=51),
        "pieces": sizes_of_pieces(max_clique, random_graph(*LONG_SEARCH), comm=comm),
        "bound": hear_of_a_bound(comm),
        "cliques": {
            (name, topology): max_clique(random_graph(*graph), topology=topology, comm=comm)
            for name, graph in GRAPHS.items()
            for topology in TOPOLOGIES
        },
        "limit": run_out_of_time(comm, random_graph(5, 500, 0.9) if comm.rank == 0 else None),
        "replicated": bytes_of_replicating(comm),
        "boards": command("puzzle", "--file", "boards.txt", "--all", "--json", "-q", "-o", "out"),
        "report": command("puzzle", KORF_12, "--heuristic", "manhattan", "--topology", "all", "-v"),
        "names": command("clique", SAMPLES / "follows.csv", "--json", "-q"),
        "bad boards": command("puzzle", "--file", "bad.txt", "-o", "none"),
        "bad graph": command("clique", "bad.el", "--ids", "int", "-o", "none"),
    }


@pytest.fixture(scope="module", params=[1, 3, 4])
def found(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    (folder / "boards.txt").write_text(f"{HARDEST_8}\n0 1 2 3 4 5 6 7 8\n")
    (folder / "bad.txt").write_text(f"{HARDEST_8}\n1 1 1\n")
    (folder / "bad.el").write_text("0 1\n1 2\n2\n")
    found = on_ranks(request.param, exercise, folder)
    found[0]["folder"] = folder
    return found


def test_all_solutions_take_the_nodes_of_one_process_on_every_topology(found):
    expected = puzzle.solve(KORF_12, heuristic="manhattan", all=True)
    for mine in found:
        assert mine["all"] == [expected] * len(SETTINGS)
        assert mine["threads"] == expected
        assert mine["pattern"] == puzzle.solve(HARDEST_8, all=True)


def test_every_rank_gets_the_same_first_solution(found):
    [first] = {mine["first"] for mine in found}
    assert first.solutions == (first.moves,)
    assert first.moves in found[0]["threads"].solutions


def test_work_reaches_every_rank_in_pieces_of_the_documented_size(found):
    findings = found[0]["counts"][0]
    assert min(findings.nodes) > 0
    assert all(np.less_equal(findings.steals, findings.requests))
    steals, sent = sum(findings.steals), sum(mine["counts"][1] for mine in found)
    assert steals * (328 + 24) <= sent <= steals * (328 + 24 * (CUTOFF + 1))


def test_pieces_of_a_clique_search_have_the_documented_size(found):
    graph = nx.from_scipy_sparse_array(random_graph(*LONG_SEARCH).to_scipy())
    core = max(nx.core_number(graph).values())
    trail, node = 8 * ((core + 3) // 2), 16 + 8 * -(-core // 64)
    remainders = {(size - trail) % node for mine in found for size in mine["pieces"]}
    assert remainders == ({0} if len(found) > 1 else set())


def test_better_bound_reaches_every_rank(found):
    assert [mine["bound"] for mine in found] == [41] * len(found)


def test_error_in_the_middle_of_a_pass_stops_every_rank(found):
    assert [repr(mine["failure"]) for mine in found] == ["MemoryError('no room')"] * len(found)


@pytest.mark.parametrize("name", GRAPHS)
def test_every_rank_gets_one_maximum_clique(found, name):
    graph = nx.from_scipy_sparse_array(random_graph(*GRAPHS[name]).to_scipy())
    size = max_clique(random_graph(*GRAPHS[name]), threads=1).size
    for topology in TOPOLOGIES:
        cliques = [mine["cliques"][name, topology] for mine in found]
        [members] = {tuple(clique.members.tolist()) for clique in cliques}
        assert all(clique.optimal for clique in cliques)
        assert len(members) == size
        assert graph.subgraph(members).number_of_edges() == size * (size - 1) // 2


def test_time_limit_stops_every_rank_with_the_best_so_far(found):
    for clique, num_warnings, seconds in (mine["limit"] for mine in found):
        assert (clique.optimal, num_warnings) == (False, 1)
        assert clique.size == found[0]["limit"][0].size > 30
        assert seconds < 20


def test_replicated_core_has_the_documented_size(found):
    vertices = edges = 101
    copies = len(found) - 1
    assert sum(mine["replicated"] for mine in found) == copies * (12 * vertices + 4 * edges + 8)


def test_commands_give_one_summary_and_one_file(found):
    status, out, _ = found[0]["boards"]
    solutions = puzzle.solve(HARDEST_8, all=True).solutions
    assert status == 0
    assert [json.loads(line)["solutions"] for line in out.splitlines()] == [list(solutions), [""]]
    assert len((found[0]["folder"] / "out").read_text().splitlines()) == len(solutions) + 1
    assert json.loads(found[0]["names"][1])["size"] == max_clique(SAMPLES / "follows.csv").size
    assert f"rank {len(found) - 1}: " in found[0]["report"][2]
    assert {mine[name] for mine in found[1:] for name in ("boards", "names")} <= {(0, "", "")}


@pytest.mark.parametrize(("name", "place"), [("bad boards", "line 2"), ("bad graph", "line 3")])
def test_bad_input_stops_every_rank_with_its_line(found, name, place):
    assert [mine[name][0] for mine in found] == [1] * len(found)
    assert "".join(mine[name][2] for mine in found).count(place) == 1
    assert not (found[0]["folder"] / "none").exists()
