"""Share one pass of a search among ranks, by messages.

A busy rank searches in short slices, and reads its messages between them. An idle rank asks its
neighbours in turn, one at a time, and gets part of a stack or an empty answer.

A token goes round the ranks in order, and waits at each until that one is idle and has had its
answer, so it never overtakes work in flight. A rank that has given work to a lower one, which the
token may have passed, turns it black. When it comes back white, no rank has work.

E. W. Dijkstra, W. H. J. Feijen and A. J. M. van Gasteren, "Derivation of a termination detection
algorithm for distributed computations", 1983.
"""

import time
from enum import IntEnum
from typing import Any

from pcgraph._engines.distributed._ranks import Ranks
from pcgraph._engines.search._engine import Search
from pcgraph.core._report import Phase

# A request waits half of this on average. Looking for one takes a few microseconds.
SLICE_SECONDS = 5e-4
# A rank that every neighbour has refused rests for a part of the time that it has been idle.
REST_FRACTION, LONGEST_REST_SECONDS = 0.25, 4e-3
BOUND_BYTES = 4


class Tag(IntEnum):
    REQUEST = 1
    ANSWER = 2
    BOUND = 3
    WHITE_TOKEN = 4
    BLACK_TOKEN = 5
    STOP = 6


class SharedPass:
    """One rank's part. `settled` says that this rank saw the search end, and stopped the rest."""

    def __init__(self, ranks: Ranks, search: Search, neighbours: list[int], is_busy: bool) -> None:
        self.ranks, self.search, self.neighbours = ranks, search, neighbours
        self.requests = self.steals = 0
        self.settled = False
        self._is_busy = is_busy
        self._is_asking = self._is_black = self._is_stopped = False
        self._token = Tag.BLACK_TOKEN if ranks.rank == 0 else None
        self._announced_bound = search.bound
        self._idle_since = self._rest_until = time.monotonic()
        self._sending: list[Any] = []
        self._status = ranks.mpi.Status()

    def run(self, phase: Phase, deadline: float) -> None:
        """Take part until the pass ends. An error here ends it for all, so that none is left."""
        try:
            while not self._is_stopped:
                if time.monotonic() >= deadline:
                    self._stop_all()
                elif self._is_busy:
                    self._work(phase)
                else:
                    self._look_for_work()
                while not self._is_stopped and (message := self._receive()):
                    self._handle(*message)
        except Exception:
            self._stop_all()
            self._drain()
            raise
        self._drain()

    def _work(self, phase: Phase) -> None:
        search = self.search
        before = sum(search.nodes())
        self._is_busy = search.advance(SLICE_SECONDS)
        self._idle_since = time.monotonic()
        # A bar shows one rank's count, which stands for every rank's.
        phase.advance((sum(search.nodes()) - before) * self.ranks.size)
        if search.halted:
            self._settle()
        elif search.bound < self._announced_bound:
            self._announced_bound = search.bound
            self._send_to_all(Tag.BOUND, search.bound.to_bytes(BOUND_BYTES, signed=True))

    def _look_for_work(self) -> None:
        now = time.monotonic()
        if not self._is_asking and self._token:
            self._pass_token()
        elif not self._is_asking and self.neighbours and now >= self._rest_until:
            self._send(self.neighbours[self.requests % len(self.neighbours)], Tag.REQUEST)
            self.requests += 1
            self._is_asking = True
        else:
            self.ranks.pause(now - self._idle_since)

    def _pass_token(self) -> None:
        rank, is_white = self.ranks.rank, self._token == Tag.WHITE_TOKEN and not self._is_black
        if rank == 0 and is_white:
            self._settle()
        else:
            colour = Tag.WHITE_TOKEN if rank == 0 or is_white else Tag.BLACK_TOKEN
            self._send((rank + 1) % self.ranks.size, colour)
        self._token, self._is_black = None, False

    def _handle(self, sender: int, tag: Tag, data: bytes) -> None:
        match tag:
            case Tag.REQUEST:
                piece = self.search.donate()
                self._is_black |= bool(piece) and sender < self.ranks.rank
                self._send(sender, Tag.ANSWER, piece)
            case Tag.ANSWER:
                self._take_answer(data)
            case Tag.BOUND:
                self.search.tighten(int.from_bytes(data, signed=True))
                self._announced_bound = self.search.bound
            case Tag.WHITE_TOKEN | Tag.BLACK_TOKEN:
                self._token = tag
            case Tag.STOP:
                self._is_stopped = True

    def _take_answer(self, piece: bytes) -> None:
        self._is_asking = False
        if piece:
            self.search.receive(piece)
            self.steals += 1
            self._is_busy = True
        elif self.requests % len(self.neighbours) == 0:
            now = time.monotonic()
            rest = min(REST_FRACTION * (now - self._idle_since), LONGEST_REST_SECONDS)
            self._rest_until = now + rest

    def _settle(self) -> None:
        self.settled = True
        self._stop_all()

    def _stop_all(self) -> None:
        self._is_stopped = True
        self._send_to_all(Tag.STOP)

    def _drain(self) -> None:
        """Drop messages until none is in flight anywhere, so that the next pass meets none.

        A send ends only when it is received, and a rank enters the barrier after its last has.
        """
        started, barrier = time.monotonic(), None
        while barrier is None or not barrier.Test():
            if barrier is None and self.ranks.mpi.Request.Testall(self._sending):
                barrier = self.ranks.comm.Ibarrier()
            elif not self._receive():
                self.ranks.pause(time.monotonic() - started)

    def _send_to_all(self, tag: Tag, data: bytes = b"") -> None:
        for rank in range(self.ranks.size):
            if rank != self.ranks.rank:
                self._send(rank, tag, data)

    def _send(self, rank: int, tag: Tag, data: bytes = b"") -> None:
        while self._sending and self._sending[0].Test():
            del self._sending[0]
        self._sending.append(self.ranks.comm.Issend(data, rank, tag))
        self.ranks.bytes_sent += len(data)

    def _receive(self) -> tuple[int, Tag, bytes] | None:
        # Some MPIs notice a message during one probe, and report it only at the next.
        probe, status = self.ranks.comm.Improbe, self._status
        message = probe(status=status) or probe(status=status)
        if not message:
            return None
        data = bytearray(status.Get_count())
        self.ranks.wait([message.Irecv(data)], is_moving=True)
        return status.Get_source(), Tag(status.Get_tag()), bytes(data)
