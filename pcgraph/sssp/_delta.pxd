cimport cython
from libc.stdint cimport int64_t

from pcgraph.core._buffers cimport Buffer
from pcgraph.core._scheduler cimport Team
from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Relax
from pcgraph.graph._edgemap cimport EdgeMap
from pcgraph.graph._heap cimport Offer
from pcgraph.sssp._buckets cimport Buckets


cdef enum:
    ENTRIES_AT_ONCE = 128


# What a thread tells the others between two steps.
cdef struct Status:
    int64_t bucket
    double nearest_far
    int64_t work
    bint out_of_memory


cdef struct Worker:
    Status status
    Buffer shared  # Its part of this step's bucket, which any thread may take from.
    int64_t taken
    char padding[64]
    int64_t work
    Buffer fused
    Buffer requests  # Vertices that it improved, and that another process owns.
    Buckets buckets


@cython.final
cdef class DeltaStepping(Relax):
    cdef readonly object distances
    cdef double* best
    cdef EdgeMap arcs
    cdef vertex_t target, first_owned, stop_owned
    cdef double horizon, max_distance
    cdef Worker* workers
    cdef int threads
    cdef int64_t most_work
    # A search on one thread may list the vertices that it reaches, and then needs no atomics.
    cdef vertex_t* reached
    cdef int64_t num_reached

    cdef void clear(self, int64_t start, int64_t stop, int worker) noexcept nogil
    cdef void take_steps(self, Team* team, int worker) noexcept nogil
    cdef void adopt(self, Worker* absent, int worker) noexcept nogil
    cdef Status team_status(self, int size) noexcept nogil
    cdef double start_of(self, Status step, int worker) noexcept nogil
    cdef void divide_bucket(self, Team* team, int worker) noexcept nogil
    cdef void fuse_buckets(self, int64_t bucket, int64_t work_before, int worker) noexcept nogil
    cdef void visit(self, const Buffer* bucket, int64_t start, int worker) noexcept nogil
    cdef void accept(self, const Offer* offers, int64_t size, int worker) noexcept nogil
    cdef void accept_alone(self, const Offer* offers, int64_t size) noexcept nogil
