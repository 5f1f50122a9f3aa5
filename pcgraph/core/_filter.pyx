"""A relax function that the reader asks first which arcs it need not mark or hand over."""


cdef class FilteringRelax(Relax):
    cdef int64_t drop_idle(self, vertex_t* src, vertex_t* dst, int64_t size,
                           int worker) noexcept nogil:
        """Drop arcs that would change nothing, and return how many are left.

        Only an arc whose ends were both in earlier batches may go. Weights are not moved.
        """
        return size
