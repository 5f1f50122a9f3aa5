from pcgraph._engines.search._stack cimport Shape, Stack


cdef class Problem:
    cdef Shape shape

    # One burst: a call of `descend` with the problem's own `expand`.
    cdef bint explore(self, Stack* stack, int worker) noexcept nogil
    # Return a stack that holds `count` roots.
    cdef bytes stack_of(self, const void* roots, int count)
