"""Gather the nodes and edges of an XML document, with no Python object for any of them.

GraphML and GEXF spell these alike. Every other element goes to the format's own handlers.
"""

import numpy as np

cimport cython
from cpython.pycapsule cimport PyCapsule_Import
from libc.math cimport NAN, isnan
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset, strcmp, strlen, strncmp

from pcgraph.core._buffers cimport Buffer, free_buffer, make_room
from pcgraph.reader.tokenizer._decimals cimport NO_COMMAS, parse_weight

from pcgraph.core._errors import GraphFormatError
from pcgraph.formats.documents import _limits
from pcgraph.ids._texts import PADDING, TextIds


cdef extern from "pcgraph/formats/documents/_expat.h":
    const char* EXPAT_CAPSULE
    const char* EXPAT_MAGIC
    ctypedef void (*StartHandler)(void*, const char*, const char**) noexcept
    ctypedef void (*EndHandler)(void*, const char*) noexcept
    ctypedef void (*TextHandler)(void*, const char*, int) noexcept
    ctypedef struct Expat:
        const char* magic
        int (*GetErrorCode)(void*) noexcept
        unsigned long (*GetColumnNumber)(void*) noexcept
        unsigned long (*GetLineNumber)(void*) noexcept
        int (*Parse)(void*, const char*, int, int) noexcept
        void* (*ParserCreate)(const char*, const void*, const char*) noexcept
        void (*ParserFree)(void*) noexcept
        void (*SetCharacterDataHandler)(void*, TextHandler) noexcept
        void (*SetElementHandler)(void*, StartHandler, EndHandler) noexcept
        void (*SetUserData)(void*, void*) noexcept


cdef Expat* expat = <Expat*>PyCapsule_Import(EXPAT_CAPSULE, 0)
if strcmp(expat.magic, EXPAT_MAGIC) != 0:
    raise ImportError("this Python's pyexpat has an interface that pcgraph does not know")

cdef int64_t MAX_DEPTH = _limits.MAX_DEPTH, LONGEST_ID = _limits.LONGEST_ID, PAD = PADDING


cdef inline bint equal(const char* name, const char* other) noexcept:
    # Most names differ at once, which spares the call.
    return name[0] == other[0] and strcmp(name, other) == 0


cdef inline bint is_among(const char* name, tuple names) except -1:
    cdef bytes other
    for other in names:
        if equal(name, other):
            return True
    return False


cdef inline const char* value_of(const char** attributes, const char* name) noexcept:
    while attributes[0] != NULL and not equal(attributes[0], name):
        attributes += 2
    return attributes[1] if attributes[0] != NULL else NULL


@cython.final
cdef class Bytes:
    """Bytes that grow at the end. Zeros follow them, since numbers are parsed a word at a time."""

    cdef Buffer buffer

    def __dealloc__(self):
        free_buffer(&self.buffer)

    cdef inline char* add(self, const void* data, int64_t size) except NULL:
        if not make_room(&self.buffer, size + 16):
            raise MemoryError
        cdef char* start = self.buffer.data + self.buffer.size
        memcpy(start, data, size)
        memset(start + size, 0, 16)
        self.buffer.size += size
        return start

    cdef object take(self, dtype, int64_t padding=0):
        taken = np.zeros(self.buffer.size + padding, np.uint8)
        cdef unsigned char[::1] view = taken
        if self.buffer.size:
            memcpy(&view[0], self.buffer.data, self.buffer.size)
        self.buffer.size = 0
        return taken.view(dtype)


@cython.final
cdef class Ids:
    cdef Bytes text, stops

    def __cinit__(self):
        self.text, self.stops = Bytes(), Bytes()

    cdef inline int add(self, const char* text, int64_t size) except -1:
        self.text.add(text, size)
        self.stops.add(&self.text.buffer.size, sizeof(int64_t))
        return 0

    cdef object take(self):
        offsets = np.concatenate([[0], self.stops.take(np.int64)])
        return TextIds(offsets, self.text.take(np.uint8, PAD))


@cython.final
cdef class Edges:
    """Those of one direction."""

    cdef Ids src, dst
    cdef Bytes weights

    def __cinit__(self):
        self.src, self.dst, self.weights = Ids(), Ids(), Bytes()


@cython.final
cdef class Elements:
    """An expat parser of UTF-8. `_elements.pyi` says what each attribute is for."""

    cdef public dict on_start, on_text
    cdef public object direction_of, weights
    cdef public bytes direction_attribute, weight_attribute
    cdef public tuple weight_keys, time_attributes
    cdef public double default_weight
    cdef public bint has_times
    cdef readonly bint has_edges
    cdef readonly int64_t depth

    cdef void* parser
    cdef str path
    cdef bytes prefix
    cdef int64_t first_line
    cdef object failure
    cdef bytearray is_undirected  # What an edge is by default, at each depth.
    cdef int64_t skipped_depth    # If not 0, that of an element whose children are passed over.
    cdef object text_handler      # While that element's text is kept: who gets it.
    cdef Bytes text
    cdef Ids vertices
    cdef Edges directed, undirected

    # The edge whose element is open. It joins the others once its weight is known.
    cdef int64_t edge_depth, edge_line
    cdef Edges edge_list
    cdef Bytes source, target
    cdef double weight
    cdef bint has_weight, has_met_weight, has_met_gap

    def __cinit__(self, str path, bytes prefix, int64_t first_line):
        self.parser = expat.ParserCreate("UTF-8", NULL, NULL)
        if self.parser == NULL:
            raise MemoryError
        expat.SetUserData(self.parser, <void*>self)
        expat.SetElementHandler(self.parser, on_start, on_end)
        self.path, self.prefix, self.first_line = path, prefix, first_line
        self.on_start, self.on_text = {}, {}
        self.direction_attribute = self.weight_attribute = b""
        self.weight_keys = self.time_attributes = ()
        self.default_weight = NAN
        self.is_undirected = bytearray(MAX_DEPTH + 1)
        self.text, self.source, self.target = Bytes(), Bytes(), Bytes()
        self.vertices, self.directed, self.undirected = Ids(), Edges(), Edges()

    def __dealloc__(self):
        if self.parser != NULL:
            expat.ParserFree(self.parser)

    def parse(self, bytes block not None, bint is_last):
        cdef bint is_sound = expat.Parse(self.parser, block, len(block), is_last)
        if self.failure is not None:
            raise self.failure
        return 0 if is_sound else expat.GetErrorCode(self.parser)

    @property
    def position(self):
        return self.line(), expat.GetColumnNumber(self.parser)

    def error(self, reason):
        return GraphFormatError(reason, self.path, self.line())

    def set_direction(self, bint is_undirected):
        self.is_undirected[self.depth] = is_undirected

    def skip(self):
        self.skipped_depth = self.depth

    def take_vertices(self):
        return self.vertices.take()

    def take_edges(self, bint undirected):
        cdef Edges edges = self.undirected if undirected else self.directed
        return edges.src.take(), edges.dst.take(), edges.weights.take(np.float64)

    cdef inline int64_t line(self) noexcept:
        return self.first_line - 1 + expat.GetLineNumber(self.parser)

    cdef int start(self, const char* name, const char** attributes) except -1:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.error(_limits.TOO_DEEP)
        if self.skipped_depth:
            return 0
        cdef char* defaults = self.is_undirected
        defaults[self.depth] = defaults[self.depth - 1]
        if len(self.prefix) and strncmp(name, self.prefix, len(self.prefix)) == 0:
            name += len(self.prefix)
        if equal(name, "edge"):
            self.start_edge(attributes, defaults[self.depth])
        elif equal(name, "data"):
            self.skipped_depth = self.depth
            if self.is_weight(value_of(attributes, "key")):
                self.keep_text(None)
        elif equal(name, "node"):
            self.start_node(attributes)
        elif equal(name, "attvalue"):
            self.read_attvalue(attributes)
        else:
            self.start_other(name, attributes)
        return 0

    cdef int end(self) except -1:
        if self.depth == self.skipped_depth:
            self.skipped_depth = 0
            if self.text.buffer.size:
                self.end_text()
        if self.depth == self.edge_depth:
            self.end_edge()
        self.depth -= 1
        return 0

    cdef int start_node(self, const char** attributes) except -1:
        cdef const char* name = value_of(attributes, "id")
        if name == NULL:
            raise self.error("this node has no id")
        self.vertices.add(name, self.size_of(name))
        self.look_for_times(attributes)
        return 0

    cdef int start_edge(self, const char** attributes, bint is_undirected) except -1:
        cdef const char* value
        if self.edge_depth:  # An edge may hold a graph, which comes after its own data.
            self.end_edge()
        self.keep_end(self.source, attributes, "source")
        self.keep_end(self.target, attributes, "target")
        value = value_of(attributes, self.direction_attribute)
        if value != NULL:
            is_undirected = self.direction_of(<bytes>value, is_undirected)
        self.edge_list = self.undirected if is_undirected else self.directed
        self.edge_depth, self.has_weight, self.has_edges = self.depth, False, True
        self.look_for_times(attributes)
        if self.weights is not None:
            self.edge_line = self.line()
            self.read_weight(value_of(attributes, self.weight_attribute))
        return 0

    cdef int keep_end(self, Bytes end, const char** attributes, const char* role) except -1:
        cdef const char* name = value_of(attributes, role)
        if name == NULL:
            raise self.error(f"this edge has no {role.decode()}")
        end.buffer.size = 0
        end.add(name, self.size_of(name))
        return 0

    cdef int end_edge(self) except -1:
        cdef Edges edges = self.edge_list
        edges.src.add(self.source.buffer.data, self.source.buffer.size)
        edges.dst.add(self.target.buffer.data, self.target.buffer.size)
        self.edge_depth = 0
        if self.weights is None:
            return 0
        if not self.has_weight:
            self.weight = self.default_weight
            if isnan(self.weight) and not self.has_met_gap:
                self.has_met_gap = True
                self.weights.note_missing(self.edge_line)
        edges.weights.add(&self.weight, sizeof(double))
        return 0

    cdef int64_t size_of(self, const char* name) except -1:
        cdef int64_t size = strlen(name)
        if not 0 < size <= LONGEST_ID:
            raise self.error(_limits.LONG_ID if size else _limits.EMPTY_ID)
        return size

    cdef int look_for_times(self, const char** attributes) except -1:
        while len(self.time_attributes) and attributes[0] != NULL and not self.has_times:
            self.has_times = is_among(attributes[0], self.time_attributes)
            attributes += 2
        return 0

    cdef bint is_weight(self, const char* key) except -1:
        if self.weights is None or not self.edge_depth or key == NULL:
            return False
        return is_among(key, self.weight_keys)

    cdef int read_attvalue(self, const char** attributes) except -1:
        cdef const char* key = value_of(attributes, "for")
        if self.is_weight(key if key != NULL else value_of(attributes, "id")):
            self.read_weight(value_of(attributes, "value"))
            self.look_for_times(attributes)
        return 0

    cdef int read_weight(self, const char* value) except -1:
        if value != NULL:
            self.take_weight(self.text.add(value, strlen(value)), strlen(value))
            self.text.buffer.size = 0
        return 0

    cdef int take_weight(self, const char* text, int64_t size) except -1:
        while size and <unsigned char>text[0] <= 32:
            text, size = text + 1, size - 1
        while size and <unsigned char>text[size - 1] <= 32:
            size -= 1
        if size == 0:
            return 0
        self.has_weight = True
        cdef bint is_plain = parse_weight(text, size, NO_COMMAS, &self.weight) and self.weight >= 0
        if not (is_plain and self.has_met_weight):  # The first weight, and any odd one, are news.
            self.weight = self.weights.parse(text[:size], self.line())
            self.has_met_weight |= is_plain
        return 0

    cdef int start_other(self, bytes name, const char** attributes) except -1:
        if name in self.on_text:
            self.skipped_depth = self.depth
            self.keep_text(self.on_text[name])
        elif name in self.on_start:
            found = {}
            while attributes[0] != NULL:
                found[attributes[0].decode()] = attributes[1].decode()
                attributes += 2
            self.on_start[name](found)
        return 0

    cdef int keep_text(self, handler) except -1:
        """Ask for text only now: most of it is the white space between elements."""
        self.text_handler = handler
        self.text.add(b" ", 1)  # So that `end` knows, even of an empty element.
        expat.SetCharacterDataHandler(self.parser, on_text)
        return 0

    cdef int add_text(self, const char* text, int size) except -1:
        # Whatever is longer is no number, and its start is enough to say so.
        if self.text.buffer.size <= LONGEST_ID:
            self.text.add(text, size)
        return 0

    cdef int end_text(self) except -1:
        cdef int64_t size = self.text.buffer.size
        expat.SetCharacterDataHandler(self.parser, NULL)
        self.text.buffer.size = 0
        if self.text_handler is None:
            return self.take_weight(self.text.buffer.data, size)
        self.text_handler(self.text.buffer.data[:size].strip())
        return 0


# Python does not share the function that stops expat, so after a failure the block runs out idle.
cdef void on_start(void* user, const char* name, const char** attributes) noexcept:
    if (<Elements>user).failure is None:
        try:
            (<Elements>user).start(name, attributes)
        except BaseException as error:
            (<Elements>user).failure = error


cdef void on_end(void* user, const char* name) noexcept:
    if (<Elements>user).failure is None:
        try:
            (<Elements>user).end()
        except BaseException as error:
            (<Elements>user).failure = error


cdef void on_text(void* user, const char* text, int size) noexcept:
    if (<Elements>user).failure is None:
        try:
            (<Elements>user).add_text(text, size)
        except BaseException as error:
            (<Elements>user).failure = error
