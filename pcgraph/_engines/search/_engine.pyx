"""Search a tree to a cost bound on several threads, and return the solutions within it.

Each thread searches its own stack, a burst of nodes at a time. An idle thread asks the others in
turn by writing its number in their doors. Between bursts a busy thread looks at its door, and
splits its stack for whoever is there, so nobody takes a lock. The knobs are the split and its
cutoff, and each problem's burst.

V. N. Rao and V. Kumar, "Parallel depth first search. Part I. Implementation", 1987.
"""

cimport cython
from libc.stdint cimport UINT32_MAX, int32_t, int64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from pcgraph.core._atomics cimport (
    acquire32,
    back_off,
    exchange32,
    fetch_add32,
    load32,
    lower32,
    release32,
    store32,
    swap_if32,
)
from pcgraph.core._buffers cimport Buffer, append, free_buffer, make_room
from pcgraph.core._scheduler cimport Team, monotonic_seconds
from pcgraph._engines.search._problem cimport Problem
from pcgraph._engines.search._split cimport Split, split_stack
from pcgraph._engines.search._stack cimport Shape, Stack

ctypedef Search Task
include "pcgraph/core/_parallel.pxi"

SPLITS = ("root", "cutoff", "half")
MODES = ("first", "all", "best")

cdef enum Mode:
    FIRST
    ALL
    BEST

cdef enum:
    # A door holds one of these, or KNOCK plus the number of the thread that asks.
    CLOSED = 0
    OPEN = 1
    KNOCK = 2
    # A tree that ends within this many bursts is not worth waking other threads for.
    SOLO_BURSTS = 4


cdef struct Worker:
    Stack stack
    Buffer solutions  # Of int32: a cost, a depth, and that many choices.
    int64_t steals
    int32_t last_asked
    char[128] before_shared  # Keeps what other threads write off the lines of private fields.
    int32_t door
    int32_t waiting
    char[128] after_shared


@cython.final
cdef class Search:
    """One pass over a tree, which runs only inside `advance`.

    Between two calls of that, work may come and go as bytes, and the bound may be lowered. In mode
    "first" a solution ends the pass, in "all" it does not, and in "best" it lowers the bound.
    """

    cdef Problem problem
    cdef Shape* shape
    cdef Mode mode
    cdef Split split
    cdef int32_t cutoff
    cdef int threads
    cdef Worker* workers
    cdef double pause_at
    cdef readonly int32_t bound
    cdef readonly int32_t halted
    cdef int32_t out_of_memory
    cdef int32_t busy  # Stacks that hold nodes. A donor counts a piece before it hands it over.

    def __cinit__(self, Problem problem not None, str mode, int32_t bound, str split,
                  int32_t cutoff, int threads):
        self.problem, self.shape = problem, &problem.shape
        self.mode, self.split = MODES.index(mode), SPLITS.index(split)
        self.bound, self.cutoff = bound, cutoff
        self.workers = <Worker*>calloc(threads, sizeof(Worker))
        if self.workers == NULL:
            raise MemoryError
        self.threads = threads
        for index in range(threads):
            self.workers[index].stack.walk.overshoot = UINT32_MAX
            self.workers[index].last_asked = index

    def __dealloc__(self):
        for index in range(self.threads):
            free_buffer(&self.workers[index].stack.bytes)
            free_buffer(&self.workers[index].solutions)
        free(self.workers)

    def advance(self, double seconds) -> bool:
        """Search for about this long at most, and say whether there is more to do."""
        self.pause_at = monotonic_seconds() + seconds
        with nogil:
            for _ in range(SOLO_BURSTS):
                if self.has_work(0) and not self.halted:
                    self.run_burst(0)
        if self.busy and not self.halted:
            parallel_team(self, Search.run_member, self.threads)
        if self.out_of_memory:
            raise MemoryError("the search's stacks and solutions do not fit")
        return self.busy > 0 and not self.halted

    def donate(self) -> bytes:
        """Split off work for another search of the same problem. Empty if none can be spared."""
        cdef Buffer piece = Buffer(NULL, 0, 0)
        try:
            for index in range(self.threads):
                if self.has_work(index) and self.give(index, &piece):
                    return piece.data[:piece.size]
            return b""
        finally:
            free_buffer(&piece)

    def receive(self, bytes piece not None) -> None:
        """Give an idle search the problem's roots, or what `donate` returned."""
        cdef Buffer* stack = &self.workers[0].stack.bytes
        cdef int64_t node_bytes = len(piece) - self.shape.trail_size
        if self.busy:
            raise RuntimeError("only an idle search can receive work")
        if node_bytes < 0 or node_bytes % self.shape.node_size:
            raise ValueError("these bytes are not a stack of this problem")
        stack.size = 0
        if append(stack, len(piece)) == NULL:
            raise MemoryError
        memcpy(stack.data, <const char*>piece, len(piece))
        self.busy = node_bytes > 0

    def tighten(self, int32_t bound) -> None:
        """Take a bound that was found elsewhere, if it is lower."""
        lower32(&self.bound, bound)

    def next_bound(self):
        """Return the least cost that exceeded an unchanging bound, or None if none did."""
        least = min([self.workers[index].stack.walk.overshoot for index in range(self.threads)])
        return self.bound + 1 + least if least <= UINT32_MAX // 2 else None

    def solutions(self) -> list:
        """List the (cost, choices) of each solution so far."""
        cdef const int32_t* record
        cdef Buffer* records
        found = []
        for index in range(self.threads):
            records = &self.workers[index].solutions
            record = <const int32_t*>records.data
            while records.size and <const char*>record < records.data + records.size:
                found.append((record[0], tuple([choice for choice in record[2:2 + record[1]]])))
                record += 2 + record[1]
        return found

    def nodes(self) -> list:
        return [self.workers[index].stack.walk.nodes for index in range(self.threads)]

    def steals(self) -> list:
        return [self.workers[index].steals for index in range(self.threads)]

    cdef void run_member(self, Team* team, int me) noexcept nogil:
        cdef int spins = 0
        while True:
            if self.has_work(me) or self.adopt(me, team.size) or self.steal(me, team.size):
                self.work(me)
                spins = 0
            else:
                back_off(&spins)
            if not acquire32(&self.busy) or self.must_pause():
                return

    cdef void work(self, int me) noexcept nogil:
        cdef int32_t* door = &self.workers[me].door
        release32(door, OPEN)
        while self.run_burst(me) and not self.must_pause():
            if load32(door) != OPEN:
                self.answer(me, exchange32(door, OPEN) - KNOCK)
        # Nobody waits at a closed door, so an idle thread need not answer.
        cdef int32_t last = exchange32(door, CLOSED)
        if last != OPEN:
            self.answer(me, last - KNOCK)

    cdef bint run_burst(self, int me) noexcept nogil:
        """Search a stack that has nodes, and say whether it still has."""
        cdef Stack* stack = &self.workers[me].stack
        if not make_room(&stack.bytes, self.shape.headroom):
            self.fail()
            return True
        stack.walk.bound = load32(&self.bound)
        if self.problem.explore(stack, me):
            self.record_solution(me)
        if self.has_work(me):
            return True
        fetch_add32(&self.busy, -1)
        return False

    cdef void record_solution(self, int me) noexcept nogil:
        cdef Stack* stack = &self.workers[me].stack
        cdef int32_t cost = stack.walk.solution_cost, depth = stack.walk.solution_depth
        if self.mode == BEST and not lower32(&self.bound, cost - 1):
            return
        if self.mode == FIRST and exchange32(&self.halted, True):
            return
        cdef int32_t* record = <int32_t*>append(&self.workers[me].solutions, 4 * (2 + depth))
        if record == NULL:
            self.fail()
            return
        record[0], record[1] = cost, depth
        memcpy(record + 2, stack.walk.trail + 1, 4 * depth)

    cdef bint steal(self, int me, int members) noexcept nogil:
        """Ask the next thread in turn whose door is open, and wait for its answer."""
        cdef Worker* thief = &self.workers[me]
        cdef int32_t* door
        cdef int spins = 0
        for _ in range(members):
            thief.last_asked = (thief.last_asked + 1) % members
            door = &self.workers[thief.last_asked].door
            if load32(door) != OPEN:
                continue
            store32(&thief.waiting, True)
            if swap_if32(door, OPEN, KNOCK + me):
                while acquire32(&thief.waiting):
                    back_off(&spins)
                return self.has_work(me)
        return False

    cdef void answer(self, int me, int asker) noexcept nogil:
        cdef Worker* thief = &self.workers[asker]
        thief.stack.bytes.size = 0
        if self.give(me, &thief.stack.bytes):
            thief.steals += 1
            fetch_add32(&self.busy, 1)
        release32(&thief.waiting, False)

    cdef bint adopt(self, int me, int members) noexcept nogil:
        """Take a stack whose thread is missing: a team may be smaller than the last one."""
        cdef Stack* mine = &self.workers[me].stack
        cdef int other = me + members
        while other < self.threads and not self.has_work(other):
            other += members
        if other >= self.threads:
            return False
        cdef Stack* orphan = &self.workers[other].stack
        mine.bytes, orphan.bytes = orphan.bytes, mine.bytes
        return True

    cdef bint give(self, int donor, Buffer* piece) noexcept nogil:
        cdef Buffer* stack = &self.workers[donor].stack.bytes
        return split_stack(stack, piece, self.shape, self.split, self.cutoff)

    cdef bint has_work(self, int worker) noexcept nogil:
        return self.workers[worker].stack.bytes.size > self.shape.trail_size

    cdef bint must_pause(self) noexcept nogil:
        return load32(&self.halted) or monotonic_seconds() >= self.pause_at

    cdef void fail(self) noexcept nogil:
        store32(&self.out_of_memory, True)
        store32(&self.halted, True)
