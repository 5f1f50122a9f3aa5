"""Memory that a thread grows without the GIL."""

from libc.stdint cimport int64_t
from libc.stdlib cimport free, realloc


# All zeros is an empty buffer.
cdef struct Buffer:
    char* data
    int64_t size
    int64_t capacity


cdef inline bint make_room(Buffer* buffer, int64_t more) noexcept nogil:
    """Ensure `more` bytes after `size`. False if memory ran out; the contents are kept."""
    if buffer.size + more <= buffer.capacity and buffer.data != NULL:  # C may not add 0 to NULL.
        return True
    cdef int64_t capacity = max(buffer.size + more, 2 * buffer.capacity, 1)
    cdef char* data = <char*>realloc(buffer.data, capacity)
    if data == NULL:
        return False
    buffer.data, buffer.capacity = data, capacity
    return True


cdef inline void* append(Buffer* buffer, int64_t size) noexcept nogil:
    """Return `size` new bytes at the end, or NULL if memory ran out."""
    if not make_room(buffer, size):
        return NULL
    buffer.size += size
    return buffer.data + buffer.size - size


cdef inline void free_buffer(Buffer* buffer) noexcept nogil:
    free(buffer.data)
    buffer.data = NULL
    buffer.size = buffer.capacity = 0
