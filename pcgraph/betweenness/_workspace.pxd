"""What one thread keeps for its searches. Each leaves the scratch arrays as it found them."""

from libc.stdint cimport int32_t, int64_t, uint64_t

from pcgraph.core._buffers cimport Buffer
from pcgraph.core._types cimport vertex_t
from pcgraph.graph._adjacency cimport Adjacency
from pcgraph.graph._rounds cimport Watch


# A sum in fixed point, which does not depend on the order of its terms.
cdef struct Sum:
    uint64_t whole
    uint64_t fraction  # In units of 2^-64.


# A vertex in a search by length. Its shortest paths number paths * 2^exponent.
cdef struct Visit:
    double distance
    double paths
    int32_t exponent
    bint is_counted


cdef struct Workspace:
    Adjacency outward, inward
    Watch watch
    Sum* sums              # For each vertex, or for each of the outward arcs.
    bint sums_arcs
    vertex_t* order        # The vertices reached, nearest first.
    double* credit         # A vertex's dependency plus one, for each of its shortest paths.
    # A search by hops.
    double* paths
    double* staged         # Beside `order`.
    vertex_t* level_starts  # In a search by length: beside `order`, the counts of tight arcs.
    # A search by length.
    Visit* visits
    bint has_cleared_visits
    double tolerance       # Of a tie, as a fraction of the distance.
    Buffer heap
    Buffer tight           # The arcs of shortest paths.
    bint out_of_memory
    char padding[64]


cdef inline void add_to(Sum* total, double term) noexcept nogil:
    cdef int64_t whole = <int64_t>term
    cdef uint64_t fraction = <uint64_t><int64_t>((term - whole) * 9223372036854775808.0) << 1
    total.fraction += fraction
    total.whole += whole + (total.fraction < fraction)
