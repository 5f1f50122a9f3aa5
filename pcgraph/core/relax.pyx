"""The base class of everything that edgemap drives."""


cdef enum:
    PAIRS_AT_ONCE = 2048
    OWNERS_AT_ONCE = 32


cdef class Relax:
    """A relax function with its state. Subclasses override `relax`, which many threads call."""

    def reserve(self, num_vertices, threads):
        """Make room for this many vertices and workers. Called while no batch is in flight."""

    cdef void relax(self, const Batch* batch) noexcept nogil:
        pass

    cdef void relax_runs(self, const Runs* runs) noexcept nogil:
        """Spell the runs out as pairs. Override this to take them as they are."""
        cdef vertex_t owners[PAIRS_AT_ONCE + OWNERS_AT_ONCE]
        cdef Batch batch
        cdef int64_t run, filled = 0, step, i
        cdef edge_t start = 0, arc, stop
        cdef vertex_t vertex
        batch.worker = runs.worker
        for run in range(runs.size):
            vertex = run_vertex(runs, run)
            arc, stop = runs.offsets[vertex], runs.offsets[vertex + 1]
            while arc < stop:
                # A batch points into the graph, so its arcs must lie side by side there.
                if filled == PAIRS_AT_ONCE or arc != start + filled:
                    relax_pairs(self, runs, &batch, owners, start, filled)
                    start, filled = arc, 0
                step = min(stop - arc, PAIRS_AT_ONCE - filled)
                # Most runs are short. Writing past their ends saves a mispredicted branch.
                for i in range(OWNERS_AT_ONCE):
                    owners[filled + i] = vertex
                for i in range(OWNERS_AT_ONCE, step):
                    owners[filled + i] = vertex
                filled += step
                arc += step
        relax_pairs(self, runs, &batch, owners, start, filled)


cdef inline void relax_pairs(Relax relax, const Runs* runs, Batch* batch, const vertex_t* owners,
                             edge_t start, int64_t size) noexcept nogil:
    if size == 0:
        return
    batch.size = size
    batch.position = start
    batch.src = runs.neighbours + start if runs.incoming else owners
    batch.dst = owners if runs.incoming else runs.neighbours + start
    batch.weights = runs.weights + start if runs.weights != NULL else NULL
    relax.relax(batch)
