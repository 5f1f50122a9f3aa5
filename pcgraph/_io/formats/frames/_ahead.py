"""Decode runs of batches on several threads, and hand them over in order, in bounded memory."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import Generic, TypeVar

Item = TypeVar("Item")


class _Queue(Generic[Item]):
    def __init__(self) -> None:
        self.items: deque[tuple[Item, int]] = deque()
        self.is_done = False


class _Ahead(Generic[Item]):
    def __init__(self, size_of: Callable[[Item], int], most_bytes: int) -> None:
        self.queues: deque[_Queue[Item]] = deque()  # The first is the one being handed over.
        self.changed = threading.Condition()
        self.is_abandoned = False
        self._size_of, self._room = size_of, most_bytes

    def fill(self, queue: _Queue[Item], run: Iterator[Item]) -> None:
        try:
            while self._wait_for_room(queue) and (item := next(run, None)) is not None:
                with self.changed:
                    queue.items.append((item, size := self._size_of(item)))
                    self._room -= size
                    self.changed.notify_all()
        finally:
            with self.changed:
                queue.is_done = True
                self.changed.notify_all()

    def _wait_for_room(self, queue: _Queue[Item]) -> bool:
        """The first run never waits for later ones, which may hold all the room."""
        with self.changed:
            while not (self.is_abandoned or self._room > 0):
                if queue is self.queues[0] and len(queue.items) < 2:
                    break
                self.changed.wait()
            return not self.is_abandoned

    def drain(self) -> Iterator[Item]:
        queue = self.queues[0]
        while True:
            with self.changed:
                self.changed.wait_for(lambda: queue.items or queue.is_done)
                self.changed.notify_all()
                if not queue.items:
                    self.queues.popleft()
                    return
                item, size = queue.items.popleft()
                self._room += size
            yield item


def read_ahead(
    runs: Iterable[Iterator[Item]], threads: int, size_of: Callable[[Item], int], most_bytes: int
) -> Generator[Item, None, None]:
    """Yield the items of each run in turn. An error in a run is raised when its turn comes."""
    ahead, waiting = _Ahead(size_of, most_bytes), iter(runs)
    started: deque[Future[None]] = deque()
    with ThreadPoolExecutor(threads, "pcgraph-decode") as pool:
        try:
            while True:
                for run in islice(waiting, threads + 1 - len(started)):
                    queue: _Queue[Item] = _Queue()
                    ahead.queues.append(queue)
                    started.append(pool.submit(ahead.fill, queue, run))
                if not started:
                    return
                yield from ahead.drain()
                started.popleft().result()
        finally:
            with ahead.changed:
                ahead.is_abandoned = True
                ahead.changed.notify_all()
