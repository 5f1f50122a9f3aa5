"""Gather the nodes and edges of an XML document, with no Python object for any of them.

GraphML and GEXF spell these alike. Every other element goes to the format's own handlers.
A run of plain nodes and edges needs no GIL, so `speculate` can parse several at once.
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


cdef extern from "pcgraph/formats/documents/_pyexpat.h":
    const char* EXPAT_CAPSULE
    const char* EXPAT_MAGIC
    ctypedef void (*StartHandler)(void*, const char*, const char**) noexcept nogil
    ctypedef void (*EndHandler)(void*, const char*) noexcept nogil
    ctypedef void (*TextHandler)(void*, const char*, int) noexcept nogil
    ctypedef struct Expat:
        const char* magic
        int (*GetErrorCode)(void*) noexcept nogil
        unsigned long (*GetColumnNumber)(void*) noexcept nogil
        unsigned long (*GetLineNumber)(void*) noexcept nogil
        int (*Parse)(void*, const char*, int, int) noexcept nogil
        void* (*ParserCreate)(const char*, const void*, const char*) noexcept nogil
        void (*ParserFree)(void*) noexcept nogil
        void (*SetCharacterDataHandler)(void*, TextHandler) noexcept nogil
        void (*SetElementHandler)(void*, StartHandler, EndHandler) noexcept nogil
        void (*SetUserData)(void*, void*) noexcept nogil


cdef Expat* expat = <Expat*>PyCapsule_Import(EXPAT_CAPSULE, 0)
if strcmp(expat.magic, EXPAT_MAGIC) != 0:
    raise ImportError("this Python's pyexpat has an interface that pcgraph does not know")

cdef int64_t MAX_DEPTH = _limits.MAX_DEPTH, LONGEST_ID = _limits.LONGEST_ID, PAD = PADDING

# An element that only a parser which stands between elements reports. No format has it.
cdef const char* PROBE = b"pcgraph.probe"
cdef int64_t STRIDE = 1 << 16  # Of a speculation, which may then be given up.


cdef enum Fault:
    NO_ID, NO_SOURCE, NO_TARGET, EMPTY_ID, LONG_ID, TOO_DEEP, NO_MEMORY

cdef dict REASONS = {
    NO_ID: "this node has no id",
    NO_SOURCE: "this edge has no source",
    NO_TARGET: "this edge has no target",
    EMPTY_ID: _limits.EMPTY_ID,
    LONG_ID: _limits.LONG_ID,
    TOO_DEEP: _limits.TOO_DEEP,
}

cdef struct Ids:
    Buffer text
    Buffer stops

cdef struct Edges:
    Ids src
    Ids dst
    Buffer weights

# The settings, as C strings. Those in the plural are lists that end in an empty string.
cdef struct Rules:
    const char* prefix
    const char* handled_names
    const char* direction_attribute
    const char* directed_words
    const char* undirected_words
    const char* time_names
    const char* weight_attribute
    const char* weight_keys
    double default_weight
    bint reads_weights

# What has been told to `Elements.weights` once, and need not be told again.
cdef struct Told:
    bint number
    bint negative
    bint gap


cdef inline bint equal(const char* name, const char* other) noexcept nogil:
    # Most names differ at once, which spares the call.
    return name[0] == other[0] and strcmp(name, other) == 0


cdef inline bint is_among(const char* name, const char* names) noexcept nogil:
    while names[0] and not equal(name, names):
        names += strlen(names) + 1
    return names[0] != 0


cdef inline const char* value_of(const char** attributes, const char* name) noexcept nogil:
    while attributes[0] != NULL and not equal(attributes[0], name):
        attributes += 2
    return attributes[1] if attributes[0] != NULL else NULL


cdef object take(Buffer* buffer, dtype, int64_t padding=0):
    taken = np.zeros(buffer.size + padding, np.uint8)
    cdef unsigned char[::1] view = taken
    if buffer.size:
        memcpy(&view[0], buffer.data, buffer.size)
    buffer.size = 0
    return taken.view(dtype)


cdef object take_ids(Ids* ids):
    offsets = np.concatenate([[0], take(&ids.stops, np.int64)])
    return TextIds(offsets, take(&ids.text, np.uint8, PAD))


cdef void free_ids(Ids* ids) noexcept:
    free_buffer(&ids.text)
    free_buffer(&ids.stops)


@cython.final
cdef class Elements:
    """An expat parser of UTF-8. `_elements.pyi` says what each attribute is for."""

    cdef public dict on_start, on_text
    cdef public object direction_of, weights
    cdef public bytes direction_attribute, weight_attribute
    cdef public tuple directed_words, undirected_words, weight_keys, time_names
    cdef public double default_weight
    cdef public bint has_times
    cdef readonly bint has_edges
    cdef readonly int64_t depth

    cdef void* parser
    cdef str path
    cdef bytes prefix
    cdef Rules rules
    cdef list rule_texts  # What the rules point into.
    cdef Told told
    cdef int64_t first_line
    cdef bint is_speculation  # It stops wherever it would need Python.
    cdef bint has_stopped, met_probe
    cdef object failure
    cdef Buffer defaults        # Whether an edge is undirected, at each depth.
    cdef int64_t skipped_depth  # If not 0, that of an element whose children are passed over.
    cdef Buffer text            # Of that element, if it is kept.
    cdef bint is_text_a_weight
    cdef object text_handler    # Who gets it otherwise.
    cdef Ids vertices
    cdef Edges[2] edges  # Directed, and undirected.

    # The edge whose element is open. It joins the others once its weight is known.
    cdef int64_t edge_depth, edge_line
    cdef Buffer source, target
    cdef double weight
    cdef bint is_undirected, has_weight

    def __cinit__(self, str path, bytes prefix, int64_t first_line):
        self.parser = expat.ParserCreate("UTF-8", NULL, NULL)
        if self.parser == NULL or not make_room(&self.defaults, MAX_DEPTH + 1):
            raise MemoryError
        memset(self.defaults.data, 0, MAX_DEPTH + 1)
        expat.SetUserData(self.parser, <void*>self)
        expat.SetElementHandler(self.parser, on_start, on_end)
        self.path, self.prefix, self.first_line = path, prefix, first_line
        self.on_start, self.on_text = {}, {}
        self.direction_attribute = self.weight_attribute = b""
        self.directed_words = self.undirected_words = self.weight_keys = self.time_names = ()
        self.default_weight = NAN

    def __dealloc__(self):
        if self.parser != NULL:
            expat.ParserFree(self.parser)
        for way in range(2):
            free_ids(&self.edges[way].src)
            free_ids(&self.edges[way].dst)
            free_buffer(&self.edges[way].weights)
        free_ids(&self.vertices)
        free_buffer(&self.defaults)
        free_buffer(&self.text)
        free_buffer(&self.source)
        free_buffer(&self.target)

    def parse(self, bytes block not None, bint is_last):
        self.update_rules()
        cdef bint is_sound = expat.Parse(self.parser, block, len(block), is_last)
        if self.failure is not None:
            raise self.failure
        return 0 if is_sound else expat.GetErrorCode(self.parser)

    def is_between_elements(self):
        self.met_probe = False
        if 0 < self.depth < MAX_DEPTH and not (self.skipped_depth or self.edge_depth):
            self.parse(b"<%b/>" % <bytes>PROBE, False)
        return self.met_probe

    def speculate(self, bytes block not None):
        cdef Elements other = Elements(self.path, self.prefix, 1)
        other.rules, other.rule_texts, other.told = self.rules, self.rule_texts, self.told
        other.is_speculation, other.depth = True, self.depth - 1
        other.defaults.data[other.depth] = self.defaults.data[self.depth]
        cdef const char* text = block
        cdef int64_t size = len(block)
        cdef bint is_sound
        with nogil:
            is_sound = other.parse_content(text, size)
        return other if is_sound else None

    def adopt(self, Elements speculation not None):
        self.first_line += speculation.line() - 1
        self.has_times |= speculation.has_times
        self.has_edges |= speculation.has_edges

    @property
    def position(self):
        return self.line(), expat.GetColumnNumber(self.parser)

    def error(self, reason):
        return GraphFormatError(reason, self.path, self.line())

    def set_direction(self, bint is_undirected):
        self.defaults.data[self.depth] = is_undirected

    def skip(self):
        self.skipped_depth = self.depth

    def take_vertices(self):
        return take_ids(&self.vertices)

    def take_edges(self, bint undirected):
        cdef Edges* edges = &self.edges[undirected]
        return take_ids(&edges.src), take_ids(&edges.dst), take(&edges.weights, np.float64)

    cdef int update_rules(self) except -1:
        self.rule_texts = []
        self.rules = Rules(
            self.spell([self.prefix]),
            self.spell([*self.on_start, *self.on_text]),
            self.spell([self.direction_attribute]),
            self.spell(self.directed_words),
            self.spell(self.undirected_words),
            self.spell(self.time_names),
            self.spell([self.weight_attribute]),
            self.spell(self.weight_keys),
            self.default_weight,
            self.weights is not None,
        )
        return 0

    cdef const char* spell(self, words) except NULL:
        cdef bytes text = b"\0".join(filter(None, words)) + b"\0"
        self.rule_texts.append(text)
        return text

    cdef bint parse_content(self, const char* text, int64_t size) noexcept nogil:
        """Return whether this is whole elements, with nothing in them that needs Python."""
        cdef bint is_sound = expat.Parse(self.parser, b"<_>", 3, False)
        cdef int64_t step
        while size and is_sound and not self.has_stopped:
            step = min(size, STRIDE)
            is_sound = expat.Parse(self.parser, text, step, False)
            text, size = text + step, size - step
        return is_sound and expat.Parse(self.parser, b"</_>", 4, True) and not self.has_stopped

    cdef inline int64_t line(self) noexcept nogil:
        return self.first_line - 1 + expat.GetLineNumber(self.parser)

    cdef void start(self, const char* name, const char** attributes) noexcept nogil:
        cdef const char* prefix = self.rules.prefix
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse(TOO_DEEP)
        if self.has_stopped or self.skipped_depth:
            return
        self.defaults.data[self.depth] = self.defaults.data[self.depth - 1]
        if prefix[0] and strncmp(name, prefix, strlen(prefix)) == 0:
            name += strlen(prefix)
        if equal(name, "edge"):
            self.start_edge(attributes)
        elif equal(name, "data"):
            self.skipped_depth = self.depth
            if self.is_weight(value_of(attributes, "key")):
                self.keep_text(True)
        elif equal(name, "node"):
            self.start_node(attributes)
        elif equal(name, "attvalue"):
            self.read_attvalue(attributes)
        elif is_among(name, self.rules.handled_names):
            if self.may_ask():
                self.call_handler(name, attributes)
        else:
            self.has_times |= is_among(name, self.rules.time_names)
            self.met_probe |= equal(name, PROBE)

    cdef void end(self) noexcept nogil:
        if self.depth == self.skipped_depth:
            self.skipped_depth = 0
            if self.text.size:
                self.end_text()
        if self.depth == self.edge_depth:
            self.end_edge()
        self.depth -= 1

    cdef void start_node(self, const char** attributes) noexcept nogil:
        if self.keep_id(&self.text, value_of(attributes, "id"), NO_ID):
            self.add_id(&self.vertices, &self.text)
        self.text.size = 0
        self.look_for_times(attributes)

    cdef void start_edge(self, const char** attributes) noexcept nogil:
        if self.edge_depth:  # An edge may hold a graph, which comes after its own data.
            self.end_edge()
        if not (
            self.keep_id(&self.source, value_of(attributes, "source"), NO_SOURCE)
            and self.keep_id(&self.target, value_of(attributes, "target"), NO_TARGET)
        ):
            return
        self.is_undirected = self.defaults.data[self.depth]
        self.read_direction(value_of(attributes, self.rules.direction_attribute))
        self.edge_depth, self.has_weight, self.has_edges = self.depth, False, True
        self.look_for_times(attributes)
        if self.rules.reads_weights:
            self.edge_line = 0 if self.is_speculation else self.line()
            self.read_weight(value_of(attributes, self.rules.weight_attribute))

    cdef void end_edge(self) noexcept nogil:
        cdef Edges* edges = &self.edges[self.is_undirected]
        self.add_id(&edges.src, &self.source)
        self.add_id(&edges.dst, &self.target)
        self.edge_depth = 0
        if not self.rules.reads_weights:
            return
        if not self.has_weight:
            self.weight = self.rules.default_weight
            if isnan(self.weight) and not self.told.gap and self.may_ask():
                self.tell_of_gap()
        self.add(&edges.weights, &self.weight, sizeof(double))

    cdef bint keep_id(self, Buffer* kept, const char* name, Fault if_none) noexcept nogil:
        cdef int64_t size = -1 if name == NULL else strlen(name)
        if not 0 < size <= LONGEST_ID:
            self.refuse(if_none if size < 0 else LONG_ID if size else EMPTY_ID)
            return False
        kept.size = 0
        return self.add(kept, name, size)

    cdef inline void add_id(self, Ids* ids, const Buffer* name) noexcept nogil:
        self.add(&ids.text, name.data, name.size)
        self.add(&ids.stops, &ids.text.size, sizeof(int64_t))

    cdef inline bint add(self, Buffer* buffer, const void* data, int64_t size) noexcept nogil:
        """Zeros follow the bytes, since numbers are parsed a word at a time."""
        if not make_room(buffer, size + 16):
            self.refuse(NO_MEMORY)
            return False
        memcpy(buffer.data + buffer.size, data, size)
        buffer.size += size
        memset(buffer.data + buffer.size, 0, 16)
        return True

    cdef void read_direction(self, const char* word) noexcept nogil:
        if word == NULL:
            return
        if is_among(word, self.rules.directed_words):
            self.is_undirected = False
        elif is_among(word, self.rules.undirected_words):
            self.is_undirected = True
        elif self.may_ask():
            self.ask_direction(word)

    cdef void look_for_times(self, const char** attributes) noexcept nogil:
        while self.rules.time_names[0] and attributes[0] != NULL and not self.has_times:
            self.has_times = is_among(attributes[0], self.rules.time_names)
            attributes += 2

    cdef inline bint is_weight(self, const char* key) noexcept nogil:
        if not self.rules.reads_weights or not self.edge_depth or key == NULL:
            return False
        return is_among(key, self.rules.weight_keys)

    cdef void read_attvalue(self, const char** attributes) noexcept nogil:
        cdef const char* key = value_of(attributes, "for")
        if self.is_weight(key if key != NULL else value_of(attributes, "id")):
            self.read_weight(value_of(attributes, "value"))
            self.look_for_times(attributes)

    cdef void read_weight(self, const char* value) noexcept nogil:
        if value != NULL and self.add(&self.text, value, strlen(value)):
            self.take_weight(self.text.data, self.text.size)
            self.text.size = 0

    cdef void take_weight(self, const char* text, int64_t size) noexcept nogil:
        while size and <unsigned char>text[0] <= 32:
            text, size = text + 1, size - 1
        while size and <unsigned char>text[size - 1] <= 32:
            size -= 1
        if size == 0:
            return
        self.has_weight = True
        if parse_weight(text, size, NO_COMMAS, &self.weight) and not isnan(self.weight):
            if self.told.number if self.weight >= 0 else self.told.negative:
                return
        if self.may_ask():
            self.ask_weight(text, size)

    cdef void keep_text(self, bint is_weight) noexcept nogil:
        """Ask for text only now: most of it is the white space between elements."""
        self.is_text_a_weight = is_weight
        self.add(&self.text, b" ", 1)  # So that `end` knows, even of an empty element.
        expat.SetCharacterDataHandler(self.parser, on_text)

    cdef void end_text(self) noexcept nogil:
        expat.SetCharacterDataHandler(self.parser, NULL)
        if self.is_text_a_weight:
            self.take_weight(self.text.data, self.text.size)
        else:
            self.call_text_handler()
        self.text.size = 0

    # The rest is rare, and needs Python. Expat cannot pass an exception on, so `parse` raises it.

    cdef inline bint may_ask(self) noexcept nogil:
        self.has_stopped |= self.is_speculation
        return not self.has_stopped

    cdef void stop(self, failure) noexcept:
        self.failure, self.has_stopped = failure, True

    cdef void refuse(self, Fault fault) noexcept with gil:
        self.stop(MemoryError() if fault == NO_MEMORY else self.error(REASONS[fault]))

    cdef void call_handler(self, const char* name, const char** attributes) noexcept with gil:
        try:
            if <bytes>name in self.on_text:
                self.skipped_depth, self.text_handler = self.depth, self.on_text[<bytes>name]
                self.keep_text(False)
                return
            found = {}
            while attributes[0] != NULL:
                found[attributes[0].decode()] = attributes[1].decode()
                attributes += 2
            self.on_start[<bytes>name](found)
            self.update_rules()
        except BaseException as error:
            self.stop(error)

    cdef void call_text_handler(self) noexcept with gil:
        try:
            self.text_handler(self.text.data[:self.text.size].strip())
            self.update_rules()
        except BaseException as error:
            self.stop(error)

    cdef void ask_direction(self, const char* word) noexcept with gil:
        try:
            self.is_undirected = self.direction_of(<bytes>word, self.is_undirected)
        except BaseException as error:
            self.stop(error)

    cdef void ask_weight(self, const char* text, int64_t size) noexcept with gil:
        try:
            self.weight = self.weights.parse(text[:size], self.line())
        except BaseException as error:
            self.stop(error)
        self.told.number |= self.weight >= 0
        self.told.negative |= self.weight < 0

    cdef void tell_of_gap(self) noexcept with gil:
        self.told.gap = True
        try:
            self.weights.note_missing(self.edge_line)
        except BaseException as error:
            self.stop(error)


# Python does not share the function that stops expat, so after a failure the block runs out idle.
cdef void on_start(void* user, const char* name, const char** attributes) noexcept nogil:
    if not (<Elements>user).has_stopped:
        (<Elements>user).start(name, attributes)


cdef void on_end(void* user, const char* name) noexcept nogil:
    if not (<Elements>user).has_stopped:
        (<Elements>user).end()


cdef void on_text(void* user, const char* text, int size) noexcept nogil:
    # Whatever is longer is no number, and its start is enough to say so.
    if not (<Elements>user).has_stopped and (<Elements>user).text.size <= LONGEST_ID:
        (<Elements>user).add(&(<Elements>user).text, text, size)
