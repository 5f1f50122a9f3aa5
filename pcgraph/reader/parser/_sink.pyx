"""Take parsed edges the rest of the way: ids to codes, reverses added, light ones dropped."""

from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from pcgraph.core._buffers cimport free_buffer
from pcgraph.core._random cimport mix64
from pcgraph.core.relax cimport Batch


cdef class Sink:
    def __init__(self, IdTable table not None, Relax relax not None, int threads,
                 bint both_directions, min_weight):
        """Without `both_directions`, an undirected edge is handed over once."""
        self.workspaces = <Workspace**>calloc(threads, sizeof(Workspace*))
        if self.workspaces == NULL:
            raise MemoryError
        self.table, self.relax, self.threads = table, relax, threads
        self.both_directions = both_directions
        self.filters = min_weight is not None
        self.min_weight = min_weight or 0

    def __dealloc__(self):
        cdef int worker
        for worker in range(self.threads):
            if self.workspaces[worker] != NULL:
                free_buffer(&self.workspaces[worker].unescaped)
                free(self.workspaces[worker])
        free(self.workspaces)

    def make_room(self):
        """Grow the table and the relax function's state. No thread may be running."""
        self.table.grow()
        self.relax.reserve(self.table.num_codes, self.threads)

    def rename(self, const vertex_t[::1] codes):
        """From now on, take each end as an index into `codes`; None ends that."""
        self.renaming, self.renames = codes, codes is not None

    cdef Workspace* workspace(self, int worker) noexcept nogil:
        """NULL if memory ran out. Made on first use, since many workers may never get a chunk."""
        if self.workspaces[worker] == NULL:
            self.workspaces[worker] = <Workspace*>calloc(1, sizeof(Workspace))
            if self.workspaces[worker] != NULL:
                self.workspaces[worker].worker = worker
        return self.workspaces[worker]

    cdef bint resolve_keys(self, Workspace* space) noexcept nogil:
        """False: the table must grow, and the ids be offered again."""
        cdef int count = space.num_keys
        space.num_keys = 0
        return count == 0 or self.table.resolve(space.keys, count, space.worker)

    cdef void deliver(self, Workspace* space, int size, bint weighted, Direction direction,
                      Progress* done, int64_t offset) noexcept nogil:
        cdef Batch batch = Batch(size, &space.src[0], &space.dst[0], NULL, space.worker,
                                 self.position + offset)
        cdef int i
        done.arcs += size
        if weighted:
            batch.weights = space.weights
        if self.renames:
            for i in range(size):
                space.src[i] = self.renaming[space.src[i]]
                space.dst[i] = self.renaming[space.dst[i]]
        if direction == LISTED_TWICE:
            if self.both_directions:
                done.asymmetry += asymmetry(&batch)
        elif direction == SKEW or (direction != ONE_WAY and self.both_directions):
            add_reverses(&batch, space, direction)
        if self.filters and weighted:
            drop_light_arcs(&batch, self.min_weight)
        batch.size = self.relax._sift(<vertex_t*>batch.src, <vertex_t*>batch.dst, batch.size,
                                      space.worker)
        if space.is_unmarked:
            self.table.mark_all(batch.src, batch.size, space.worker)
            self.table.mark_all(batch.dst, batch.size, space.worker)
            space.is_unmarked = False
        if batch.size:
            self.relax.relax(&batch)


cdef void add_reverses(Batch* batch, Workspace* space, Direction direction) noexcept nogil:
    """Put each reverse right after its arc, so that the order does not depend on the batches."""
    cdef double sign = -1 if direction == SKEW else 1
    cdef int64_t size = 0, i
    cdef vertex_t source, target
    for i in range(batch.size):
        source, target = space.src[i], space.dst[i]
        space.mirrored_src[size] = space.mirrored_dst[size + 1] = source
        space.mirrored_dst[size] = space.mirrored_src[size + 1] = target
        if batch.weights != NULL:
            space.mirrored_weights[size] = space.weights[i]
            space.mirrored_weights[size + 1] = sign * space.weights[i]
        size += 1 + <int>(source != target and (direction != BY_ROW or space.both_ways[i] != 0))
    batch.size, batch.src, batch.dst = size, &space.mirrored_src[0], &space.mirrored_dst[0]
    if batch.weights != NULL:
        batch.weights = space.mirrored_weights


cdef void drop_light_arcs(Batch* batch, double min_weight) noexcept nogil:
    cdef vertex_t* src = <vertex_t*>batch.src
    cdef vertex_t* dst = <vertex_t*>batch.dst
    cdef double* weights = <double*>batch.weights
    cdef int64_t size = 0, i
    cdef double weight
    for i in range(batch.size):
        weight = weights[i]
        src[size], dst[size], weights[size] = src[i], dst[i], weight
        size += weight >= min_weight
    batch.size = size


cdef uint64_t asymmetry(const Batch* batch) noexcept nogil:
    """A checksum in which an arc and its reverse cancel, so a symmetric graph sums to zero."""
    cdef uint64_t total = 0, weight = 0, low, high
    cdef int64_t i
    for i in range(batch.size):
        low, high = min(batch.src[i], batch.dst[i]), max(batch.src[i], batch.dst[i])
        if batch.weights != NULL:
            memcpy(&weight, &batch.weights[i], 8)
            weight = mix64(weight)
        total += mix64((low << 32 | high) + weight) * (
            <int64_t>(batch.src[i] < batch.dst[i]) - <int64_t>(batch.src[i] > batch.dst[i]))
    return total
