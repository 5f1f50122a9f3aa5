import os
import time

import numpy as np
import pytest
from launching import needs_mpi, on_ranks, outcome_of

from pcgraph import GraphFormatError
from pcgraph._engines.distributed import _ranks
from pcgraph._engines.distributed._ranks import join
from pcgraph.core._threads import usable_cores

pytestmark = needs_mpi
SIZE = 3


def fail(comm, errors):
    with join(comm) as outer, join(outer) as ranks:
        if ranks.rank in errors:
            raise errors[ranks.rank]
        ranks.concatenate(np.arange(5))


def fail_unpicklably(comm):
    class LocalError(Exception):
        pass

    fail(comm, {1: LocalError("odd")})


def processor_time_of_waiting(ranks):
    ranks.check()
    started = time.process_time()
    time.sleep(0.4 * (ranks.rank == 0))
    ranks.check()
    return time.process_time() - started


def exercise(comm):
    _ranks.PIECE_BYTES = 7
    os.environ.pop("OMP_NUM_THREADS", None)
    errors = {1: GraphFormatError("bad", "a.el", 7), 2: MemoryError()}
    found = {
        "error": outcome_of(fail, comm, errors),
        "unpicklable": str(outcome_of(fail_unpicklably, comm)),
    }
    with join(comm) as ranks:
        me = ranks.rank
        found["exchange"] = ranks.exchange([np.full(3 * to, me) for to in range(SIZE)]).tolist()
        found["bytes"] = ranks.bytes_sent
        found["concatenate"] = ranks.concatenate(np.full((me, 2), me, np.int32)).tolist()
        found["broadcast"] = ranks.broadcast(np.arange(4.0 * me), root=2).tolist()
        found["tally"] = ranks.tally(me, -1).tolist(), ranks.tally_floats(me / 2).tolist()
        found["notes"] = ranks.notes("x" * me)
        found["threads"] = ranks.threads(None), ranks.threads(5)
        found["waiting"] = processor_time_of_waiting(ranks)
    return found


@pytest.fixture(scope="module")
def found():
    return on_ranks(SIZE, exercise)


def test_arrays_arrive_whole_when_they_go_in_pieces(found):
    for rank, mine in enumerate(found):
        assert mine["exchange"] == np.repeat(range(SIZE), 3 * rank).tolist()
        assert mine["concatenate"] == [[1, 1], [2, 2], [2, 2]]
        assert mine["broadcast"] == list(range(8))


def test_only_bytes_that_leave_a_rank_are_counted(found):
    assert [mine["bytes"] for mine in found] == [72, 48, 24]


def test_small_values_reach_every_rank(found):
    for mine in found:
        assert mine["tally"] == ([[0, -1], [1, -1], [2, -1]], [[0.0], [0.5], [1.0]])
        assert mine["notes"] == ["", "x", "xx"]


def test_every_rank_raises_the_error_of_the_lowest_that_failed(found):
    for mine in found:
        assert isinstance(mine["error"], GraphFormatError)
        assert str(mine["error"]) == "a.el, line 7: bad"


def test_error_that_cannot_be_pickled_still_stops_every_rank(found):
    assert [mine["unpicklable"] for mine in found] == ["odd"] * SIZE


def test_ranks_on_a_host_share_its_cores(found):
    expected = (max(1, usable_cores() // SIZE), 5)
    assert {mine["threads"] for mine in found} == {expected}


def test_waiting_rank_leaves_the_processor_to_others(found):
    assert max(mine["waiting"] for mine in found) < 0.2
