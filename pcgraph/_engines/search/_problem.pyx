"""What the engine needs of a tree that it is to search."""


cdef class Problem:
    """A subclass sets `shape`, and has `explore` and `roots()`, the stack to start from."""

    cdef bint explore(self, Stack* stack, int worker) noexcept nogil:
        stack.bytes.size = self.shape.trail_size  # The tree with no solutions.
        return False

    cdef bytes stack_of(self, const void* roots, int count):
        return bytes(self.shape.trail_size) + (<const char*>roots)[:count * self.shape.node_size]

    def roots(self) -> bytes:
        return bytes(self.shape.trail_size)
