"""The ranks of a job: exchange arrays among them, and fail together.

Every collective starts with a roll call, in which each rank says whether it is well. A rank that
leaves `with join(comm)` by an error answers one last roll call, so the others hear of it at their
next collective and all raise the same error. Local steps therefore need no guard. Only code that
uses `Ranks.comm` or `Ranks.start` must see to it that no rank leaves while another waits for it.
"""

from __future__ import annotations

import os
import pickle
import time
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from pcgraph.core._cgroup import cpu_quota
from pcgraph.core._errors import MissingExtraError
from pcgraph.core._extras import import_extra
from pcgraph.core._memory import require_memory
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Floats, Offsets

if TYPE_CHECKING:
    from numpy.typing import DTypeLike

T = TypeVar("T")

# Before MPI 4 a count is a C int, so longer messages go in pieces.
PIECE_BYTES = 1 << 30
ROLL_CALL_WORDS = 8
ARRAY_TAG = 0
SPIN_SECONDS, CROWDED_SPIN_SECONDS, LONGEST_NAP_SECONDS = 5e-3, 1e-4, 1e-3


def import_mpi() -> Any:
    """Return mpi4py's MPI module. The first call starts MPI."""
    try:
        return import_extra("mpi4py.MPI", "mpi", "running over MPI")
    except RuntimeError as error:  # mpi4py's wheels hold no MPI, and look for one on import.
        raise MissingExtraError(
            "running over MPI needs an MPI library, and mpi4py cannot load one. "
            "Load your cluster's MPI, or on one machine: pip install mpich"
        ) from error


@contextmanager
def join(comm: Any) -> Iterator[Ranks]:
    """Work with the ranks of an mpi4py communicator, or go on working with a `Ranks`."""
    ranks = comm if isinstance(comm, Ranks) else Ranks(comm)
    try:
        yield ranks
        ranks.check()
    except Exception as error:
        if error is not ranks.failure:
            ranks.check(error)
        raise
    finally:
        if ranks is not comm:
            ranks.comm.Free()


class Ranks:
    """A private copy of a communicator. `bytes_sent` counts arrays, and not roll calls or notes."""

    def __init__(self, comm: Any) -> None:
        self.mpi = import_mpi()
        if not isinstance(comm, self.mpi.Intracomm):
            raise TypeError(f"comm must be an mpi4py communicator, not {type(comm).__name__}")
        self.rank: int = comm.Get_rank()
        self.size: int = comm.Get_size()
        self.bytes_sent = 0
        self.failure: BaseException | None = None
        self.is_crowded = True
        self.comm, request = comm.Idup()
        self.wait([request])
        cores = self._own_cores()
        self.is_crowded = cores < 1
        self._cores = max(1, cores)

    def threads(self, requested: int | None) -> int:
        """Take the argument, else OMP_NUM_THREADS, else this rank's part of its host's cores."""
        return resolve_threads(requested, self._cores)

    def check(self, error: Exception | None = None, stage: int = 0) -> None:
        """Wait for every rank. If any has failed, raise the first error by stage, then by rank."""
        self._roll_call(np.array([stage], np.int64), error)

    def tally(self, *numbers: int) -> Offsets:
        """Return up to seven integers from each rank, a row a rank. This is one short message."""
        return self._roll_call(np.array(numbers, np.int64))

    def tally_floats(self, *numbers: float) -> Array:
        return self._roll_call(np.array(numbers, np.float64).view(np.int64)).view(np.float64)

    def add_up(self, numbers: Floats) -> Floats:
        """Return the sums over the ranks, taken in one order so that all get the same bits."""
        if len(numbers) < ROLL_CALL_WORDS:
            sums: Floats = self.tally_floats(*numbers).sum(axis=0)
        else:
            self.reduce(sums := numbers.copy(), np.add)
        return sums

    def notes(self, note: T) -> list[T]:
        """Return a small Python value from each rank. Arrays go by the methods below."""
        data = np.frombuffer(pickle.dumps(note), np.uint8)
        sizes = self.tally(len(data))[:, 0]
        return [pickle.loads(part.data) for part in self._all_bytes(data, sizes)]

    def broadcast(self, array: Array, root: int = 0) -> Array:
        """Return the root's flat array. Other ranks pass any array of the same type."""
        length = int(self.tally(len(array))[root, 0])
        array = np.ascontiguousarray(array) if self.rank == root else allocate(length, array)
        self.check()
        self.wait([self.comm.Ibcast(piece, root) for piece in _pieces(array)], is_moving=True)
        self.bytes_sent += array.nbytes * (self.size - 1) * (self.rank == root)
        return array

    def concatenate(self, part: Array) -> Array:
        """Return every rank's part, joined along the first axis in order of rank."""
        bounds = bounds_of(self.tally(len(part))[:, 0])
        whole = allocate(bounds[-1], part)
        whole[bounds[self.rank] : bounds[self.rank + 1]] = part
        self.complete(whole, bounds)
        return whole

    def complete(self, whole: Array, bounds: Offsets) -> None:
        """Fill in an array of which each rank r has `whole[bounds[r] : bounds[r + 1]]`."""
        parts = dict(enumerate(np.split(whole, bounds[1:-1])))
        mine = parts.pop(self.rank)
        self.transfer(dict.fromkeys(parts, mine), parts)

    def reduce(self, array: Array, operation: np.ufunc) -> None:
        """Combine every rank's array, element by element and in order of rank, in place."""
        bounds = even_bounds(len(array), self.size)
        parts = np.split(array, bounds[1:-1])
        mine = parts[self.rank]
        operation.reduce(self.exchange(parts).reshape(self.size, len(mine)), out=mine)
        self.complete(array, bounds)

    def up_tree(self, mine: Callable[[], Array], dtype: DTypeLike) -> Iterator[Array]:
        """Yield what each child sends, up a binomial tree to rank 0. Then send `mine()` on up."""
        for step in (1 << level for level in range((self.size - 1).bit_length())):
            position = self.rank % (2 * step)
            sends = {self.rank - step: mine()} if position == step else {}
            lengths = self.tally(sum(map(len, sends.values())))[:, 0]
            child = self.rank + step
            has_child = position == 0 and child < self.size
            receives = {child: allocate(lengths[child], np.empty(0, dtype))} if has_child else {}
            self.transfer(sends, receives)
            yield from receives.values()

    def exchange(self, parts: Sequence[Array]) -> Array:
        """Send `parts[r]` to each rank r. Return what they send here, joined in order of rank."""
        return self.exchange_sized(parts)[0]

    def gather(self, part: Array) -> Array:
        """Return every rank's part on rank 0, joined in order of rank, and nothing elsewhere."""
        return self.exchange([part, *[part[:0]] * (self.size - 1)])

    def exchange_sized(self, parts: Sequence[Array], padding: int = 0) -> tuple[Array, Offsets]:
        """As `exchange`, with `padding` zeros at the end. Also return how much each rank sent."""
        sizes = np.array([len(part) for part in parts], np.int64)
        coming = np.empty_like(sizes)
        self.check()
        self.wait([self.comm.Ialltoall(sizes, coming)])
        bounds = bounds_of(coming)
        whole = allocate(bounds[-1] + padding, parts[self.rank])
        whole[bounds[-1] :] = 0
        sends, receives = dict(enumerate(parts)), dict(enumerate(np.split(whole, bounds[1:])[:-1]))
        receives.pop(self.rank)[:] = sends.pop(self.rank)
        self.transfer(sends, receives)
        return whole, coming

    def transfer(self, sends: Mapping[int, Array], receives: Mapping[int, Array]) -> None:
        """Send and fill arrays, by rank. Every rank calls this, even with nothing to move."""
        sends = {rank: np.ascontiguousarray(array) for rank, array in sends.items()}
        self.check()
        self.wait(self.start(sends, receives), is_moving=True)

    def start(
        self, sends: Mapping[int, Array], receives: Mapping[int, Array], tag: int = ARRAY_TAG
    ) -> list[Any]:
        """Begin to move contiguous arrays, with no roll call. Return the requests to `wait` for."""
        self.bytes_sent += sum(array.nbytes for array in sends.values())
        return [
            post(piece, rank, tag)
            for post, arrays in ((self.comm.Irecv, receives), (self.comm.Isend, sends))
            for rank, array in arrays.items()
            for piece in _pieces(array)
        ]

    def wait(self, requests: list[Any], is_moving: bool = False) -> None:
        """Wait without MPI's own spinning, which starves working ranks and is deaf to Ctrl-C.

        Data moves only while both sides ask after it, so there is no nap if it `is_moving`.
        """
        started = time.perf_counter()
        while not self.mpi.Request.Testall(requests):
            self.pause(0.0 if is_moving else time.perf_counter() - started)

    def pause(self, waited: float) -> None:
        """Let others run, between two looks for a message that has taken `waited` seconds."""
        if waited < (CROWDED_SPIN_SECONDS if self.is_crowded else SPIN_SECONDS):
            os.sched_yield()
        else:
            time.sleep(min(waited / 16, LONGEST_NAP_SECONDS))

    def _roll_call(self, numbers: Offsets, error: Exception | None = None) -> Offsets:
        report = np.frombuffer(b"" if error is None else _packed(error, self.rank), np.uint8)
        mine = np.zeros(ROLL_CALL_WORDS, np.int64)
        mine[0] = len(report)
        mine[1 : 1 + len(numbers)] = numbers
        answers = np.empty((self.size, ROLL_CALL_WORDS), np.int64)
        self.wait([self.comm.Iallgather(mine, answers)])
        if not answers[:, 0].any():
            return answers[:, 1 : 1 + len(numbers)]
        failed = np.flatnonzero(answers[:, 0])
        first = int(failed[answers[failed, 1].argmin()])
        packed = self._all_bytes(report, answers[:, 0])[first]
        failure = error if error and first == self.rank else pickle.loads(packed.data)
        self.failure = failure
        raise failure

    def _all_bytes(self, data: Array, sizes: Offsets) -> list[Array]:
        whole = np.empty(sizes.sum(), np.uint8)
        self.wait([self.comm.Iallgatherv(data, [whole, sizes.tolist()])])
        return np.split(whole, np.cumsum(sizes)[:-1])

    def _own_cores(self) -> int:
        """Divide this rank's cores among the ranks that may run on them too."""
        has_affinity = hasattr(os, "sched_getaffinity")
        cores = os.sched_getaffinity(0) if has_affinity else set(range(os.cpu_count() or 1))
        host = self.mpi.Get_processor_name()
        neighbours = [theirs for name, theirs in self.notes((host, cores)) if name == host]
        own = len(cores) // sum(not cores.isdisjoint(theirs) for theirs in neighbours)
        quota = cpu_quota()
        return own if quota is None else min(own, quota // len(neighbours))


def bounds_of(sizes: Offsets) -> Offsets:
    """Return where each part starts, and where the last one ends."""
    bounds = np.zeros(len(sizes) + 1, np.int64)
    bounds[1:] = sizes
    return np.cumsum(bounds, out=bounds)


def even_bounds(total: int, parts: int) -> Offsets:
    return np.array([total * part // parts for part in range(parts + 1)], np.int64)


def allocate(length: int, like: Array) -> Array:
    shape = (int(length), *like.shape[1:])
    require_memory(int(np.prod(shape)) * like.itemsize, "what the other ranks send")
    return np.empty(shape, like.dtype)


def _pieces(array: Array) -> list[Array]:
    data = np.frombuffer(array.data, np.uint8) if array.size else np.empty(0, np.uint8)
    return [data[start : start + PIECE_BYTES] for start in range(0, len(data), PIECE_BYTES)]


def _packed(error: Exception, rank: int) -> bytes:
    """Pickle an error, which loses its traceback, with that as a note."""
    origin = f"On rank {rank}:\n{''.join(traceback.format_exception(error))}"
    try:
        copy = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(str(error))
    copy.add_note(origin)
    return pickle.dumps(copy)
