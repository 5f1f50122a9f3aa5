"""Stand between a source of arcs and a relax function."""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetContext, PyCapsule_GetName, PyCapsule_GetPointer
from libc.stdint cimport int64_t, uint64_t

from pcgraph.core._atomics cimport fetch_add64, load64, swap_if64
from pcgraph.core._filter cimport FilteringRelax
from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Batch, Relax


cdef enum:
    AT_ONCE = 2048

ctypedef void (*c_relax_fn)(int64_t size, const int64_t* src, const int64_t* dst,
                            const double* weights, void* user_data) noexcept nogil


@cython.final
cdef class LowLevelRelax:
    """Calls a C function on slices of a batch, from many threads."""

    cdef c_relax_fn function
    cdef void* user_data
    cdef const int64_t[::1] src, dst
    cdef const double[::1] weights
    cdef bint weighted

    def __init__(self, capsule):
        self.function = <c_relax_fn>PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))
        self.user_data = PyCapsule_GetContext(capsule)

    def run(self, src, dst, weights, int threads):
        self.src, self.dst, self.weights, self.weighted = src, dst, weights, weights is not None
        parallel_for(self, LowLevelRelax.call, len(src), AT_ONCE, threads)

    cdef void call(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        self.function(stop - start, &self.src[start], &self.dst[start],
                      &self.weights[start] if self.weighted else NULL, self.user_data)


@cython.final
cdef class Renumbering(Relax):
    """Hands batches on with vertex numbers instead of the reader's codes."""

    cdef Relax inner
    cdef const vertex_t[::1] vertex_of
    cdef readonly bint met_a_new_id  # The file has changed since it was numbered.

    def __init__(self, Relax inner not None, const vertex_t[::1] vertex_of not None):
        self.inner, self.vertex_of = inner, vertex_of

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef vertex_t src[AT_ONCE]
        cdef vertex_t dst[AT_ONCE]
        cdef Batch part = Batch(0, &src[0], &dst[0], batch.weights, batch.worker, batch.position)
        cdef int64_t done = 0
        while done < batch.size:
            part.size = min(batch.size - done, AT_ONCE)
            if not (self.translate(batch.src + done, src, part.size)
                    and self.translate(batch.dst + done, dst, part.size)):
                self.met_a_new_id = True
                return
            self.inner.relax(&part)
            done += part.size
            if part.weights != NULL:
                part.weights += part.size

    cdef bint translate(self, const vertex_t* codes, vertex_t* out, int64_t size) noexcept nogil:
        cdef int64_t i
        for i in range(size):
            out[i] = self.vertex_of[codes[i]] if codes[i] < self.vertex_of.shape[0] else -1
            if out[i] < 0:
                return False
        return True


@cython.final
cdef class ArcChanges(Relax):
    """Hands batches on without their light arcs, turned round, or with each arc's reverse too."""

    cdef Relax inner
    cdef FilteringRelax filter  # The same, if it can tell that arcs would change nothing.
    cdef double min_weight
    cdef bint filters, reverses, mirrors, keeps_weights
    cdef int64_t heavy_arcs, heavy_upward_arcs

    def __init__(self, Relax inner not None, min_weight, bint reverse, bint mirror,
                 bint keep_weights):
        self.inner, self.filters, self.min_weight = inner, min_weight is not None, min_weight or 0
        self.reverses, self.mirrors, self.keeps_weights = reverse, mirror, keep_weights
        self.filter = inner if isinstance(inner, FilteringRelax) and not keep_weights else None

    def reserve(self, num_vertices, threads):
        self.inner.reserve(num_vertices, threads)

    def num_edges(self, directed):
        """Count the edges that `min_weight` has kept."""
        return self.heavy_arcs if directed or self.mirrors else self.heavy_upward_arcs

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef Batch part = batch[0]
        cdef int64_t left = batch.size
        if self.reverses:
            part.src, part.dst = batch.dst, batch.src
        while left:
            part.size = min(left, <int64_t>AT_ONCE)
            if self.filters and part.weights != NULL:
                self.drop_light(&part)
            else:
                self.hand_on(part)
            part.src, part.dst, left = part.src + part.size, part.dst + part.size, left - part.size
            if part.weights != NULL:
                part.weights += part.size

    cdef void drop_light(self, const Batch* batch) noexcept nogil:
        cdef vertex_t src[AT_ONCE]
        cdef vertex_t dst[AT_ONCE]
        cdef double weights[AT_ONCE]
        cdef double min_weight = self.min_weight
        cdef int64_t size = 0, upward = 0, i
        for i in range(batch.size):
            src[size], dst[size], weights[size] = batch.src[i], batch.dst[i], batch.weights[i]
            size += batch.weights[i] >= min_weight
        for i in range(size):
            upward += src[i] <= dst[i]
        fetch_add64(&self.heavy_arcs, size)
        fetch_add64(&self.heavy_upward_arcs, upward)
        if self.filter is not None:
            size = self.filter.drop_idle(src, dst, size, batch.worker)
        if size:
            self.hand_on(Batch(size, &src[0], &dst[0], &weights[0], batch.worker, batch.position))

    cdef void hand_on(self, Batch batch) noexcept nogil:
        """As in the reader, a reverse comes right after its arc, and a loop has none."""
        cdef vertex_t src[2 * AT_ONCE]
        cdef vertex_t dst[2 * AT_ONCE]
        cdef double weights[2 * AT_ONCE]
        cdef int64_t size = 0, i
        if not self.keeps_weights:
            batch.weights = NULL
        if self.mirrors:
            for i in range(batch.size):
                src[size] = dst[size + 1] = batch.src[i]
                dst[size] = src[size + 1] = batch.dst[i]
                if batch.weights != NULL:
                    weights[size] = weights[size + 1] = batch.weights[i]
                size += 1 + <int>(batch.src[i] != batch.dst[i])
            batch.size, batch.src, batch.dst = size, &src[0], &dst[0]
            if batch.weights != NULL:
                batch.weights = &weights[0]
        self.inner.relax(&batch)


@cython.final
cdef class EdgeParity(Relax):
    """Hands an undirected graph's batches on. In its checksum, an edge and its repeat cancel."""

    cdef Relax inner
    cdef readonly int64_t checksum, num_edges  # Both leave out loops.

    def __init__(self, Relax inner not None):
        self.inner = inner

    def reserve(self, num_vertices, threads):
        self.inner.reserve(num_vertices, threads)

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef uint64_t bits = 0, key, is_upward
        cdef int64_t count = 0, seen, i
        for i in range(batch.size):
            key = <uint64_t>batch.src[i] << 32 | <uint64_t>batch.dst[i]
            is_upward = batch.src[i] < batch.dst[i]
            bits ^= key * <uint64_t>0x9E3779B97F4A7C15ULL & -is_upward
            count += is_upward
        fetch_add64(&self.num_edges, count)
        seen = load64(&self.checksum)
        while not swap_if64(&self.checksum, seen, seen ^ <int64_t>bits):
            seen = load64(&self.checksum)
        self.inner.relax(batch)
