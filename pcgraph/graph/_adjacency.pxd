"""`Arcs` in CSR or CSC, as the pointers that a kernel reads without the GIL."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t

from pcgraph.core._types cimport edge_t, vertex_t


# The list of vertex v is neighbours[offsets[v]:offsets[v + 1]].
cdef struct Adjacency:
    int64_t num_vertices
    edge_t num_arcs
    const edge_t* offsets
    const vertex_t* neighbours
    const double* weights  # Beside `neighbours`, or NULL.


cdef inline Adjacency adjacency_of(arcs) except *:
    """The pointers last as long as `arcs` does, so keep it."""
    if arcs.layout == "coo":
        raise ValueError("the COO layout has no adjacency lists")
    return Adjacency(arcs.num_vertices, arcs.num_arcs,
                     <const edge_t*>data_of(arcs.offsets, sizeof(edge_t)),
                     <const vertex_t*>data_of(arcs.neighbours, sizeof(vertex_t)),
                     <const double*>data_of(arcs.weights, sizeof(double)))


cdef inline edge_t degree(const Adjacency* lists, int64_t vertex) noexcept nogil:
    return lists.offsets[vertex + 1] - lists.offsets[vertex]


cdef inline const void* data_of(array, Py_ssize_t item_size) except? NULL:
    """Return where a contiguous array starts, even an empty one, or NULL for None."""
    cdef Py_buffer buffer
    if array is None:
        return NULL
    PyObject_GetBuffer(array, &buffer, PyBUF_C_CONTIGUOUS)
    cdef const void* data = buffer.buf
    cdef Py_ssize_t found = buffer.itemsize
    PyBuffer_Release(&buffer)
    if found != item_size:
        raise TypeError(f"expected items of {item_size} bytes, not {found}")
    return data
