"""Gather the nodes and edges of an XML document, with no Python object for any of them.

GraphML and GEXF spell these alike. Every other element goes to the format's own handlers.
A run of plain nodes and edges needs no GIL, so `speculate` can parse several at once.
"""

import numpy as np

cimport cython
from cpython.pycapsule cimport PyCapsule_Import
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, strchr, strcmp, strlen, strncmp

from pcgraph.core._buffers cimport Buffer, free_buffer, make_room

from pcgraph.core._errors import GraphFormatError
from pcgraph._io.formats.documents import _limits
from pcgraph.ids._texts import PADDING, TextIds


cdef extern from "pcgraph/_io/formats/documents/_pyexpat.h":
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
cdef int64_t LONGEST_TOKEN = _limits.LONGEST_TOKEN, MOST_KEYS = 4 * _limits.MOST_KEYS

# An element that only a parser which stands between elements reports. No format has it.
cdef const char* PROBE = b"pcgraph.probe"
# These start the key of an element's own attribute, and of a child from another namespace.
cdef char OWN = 1, DRAWING = 2
OWN_MARK, DRAWING_MARK = chr(OWN), chr(DRAWING)
cdef int64_t STRIDE = 1 << 16  # Of a speculation, which may then be given up.


cdef enum Fault:
    NO_ID, NO_SOURCE, NO_TARGET, EMPTY_ID, LONG_ID, TOO_DEEP, TOO_LONG, NO_MEMORY

cdef dict REASONS = {
    NO_ID: "this node has no id",
    NO_SOURCE: "this edge has no source",
    NO_TARGET: "this edge has no target",
    EMPTY_ID: _limits.EMPTY_ID,
    LONG_ID: _limits.LONG_ID,
    TOO_DEEP: _limits.TOO_DEEP,
    TOO_LONG: _limits.TOO_LONG,
}

cdef struct Ids:
    Buffer text
    Buffer stops

cdef enum Kind:
    NODE, EDGE, OTHER

# Nodes or edges, with a cell for each value that one has.
cdef struct Records:
    Ids ends[2]  # A node has only the first.
    Buffer directions, lines
    Ids keys, cells
    Buffer cell_keys, cell_rows
    int32_t last_key

# An element that is open.
cdef struct Level:
    Kind kind
    bint is_undirected  # Of an edge, or by default of the edges inside.
    int64_t start       # In `pending`.
    int64_t line
    int64_t sizes[2]    # Of its ids.

# The settings, as C strings. Those in the plural are lists that end in an empty string.
cdef struct Rules:
    const char* prefix
    const char* handled_names
    const char* direction_attribute
    const char* directed_words
    const char* undirected_words
    const char* time_names
    bint reads_edge_cells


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


cdef inline const char* after(const char* text) noexcept nogil:
    return text + strlen(text) + 1


@cython.final
cdef class Elements:
    """An expat parser of UTF-8. `_elements.pyi` says what each attribute is for."""

    cdef public dict on_start, on_text
    cdef public object direction_of
    cdef public bytes direction_attribute
    cdef public tuple directed_words, undirected_words, time_names
    cdef public bint reads_edge_cells
    cdef public bint has_times
    cdef readonly int64_t depth

    cdef void* parser
    cdef str path
    cdef bytes prefix
    cdef Rules rules
    cdef list rule_texts  # What the rules point into.
    cdef int64_t first_line
    cdef int64_t lines_before  # Of a speculation, which are known only when it is adopted.
    cdef bint is_speculation  # It stops wherever it would need Python.
    cdef bint has_stopped, met_probe
    cdef object failure
    cdef Buffer level_memory
    cdef Level* levels          # By depth.
    cdef int64_t skipped_depth  # If not 0, that of an element whose children are passed over.
    cdef int64_t text_start     # Of that element's text in `pending`, or -1 if it is not kept.
    cdef bint is_text_a_cell
    cdef object text_handler    # Who gets it otherwise.
    # For each open node or edge: its ids, and then its keys and values. A NUL ends each.
    cdef Buffer pending
    cdef Records[2] records

    def __cinit__(self, str path, bytes prefix, int64_t first_line):
        self.parser = expat.ParserCreate("UTF-8", NULL, NULL)
        if self.parser == NULL or not make_room(&self.level_memory,
                                                (MAX_DEPTH + 1) * sizeof(Level)):
            raise MemoryError
        self.levels = <Level*>self.level_memory.data
        for depth in range(MAX_DEPTH + 1):
            self.levels[depth].kind, self.levels[depth].is_undirected = OTHER, False
        expat.SetUserData(self.parser, <void*>self)
        expat.SetElementHandler(self.parser, on_start, on_end)
        self.path, self.prefix, self.first_line, self.text_start = path, prefix, first_line, -1
        self.on_start, self.on_text = {}, {}
        self.direction_attribute = b""
        self.directed_words = self.undirected_words = self.time_names = ()

    def __dealloc__(self):
        if self.parser != NULL:
            expat.ParserFree(self.parser)
        cdef Records* records
        for kind in range(2):
            records = &self.records[kind]
            free_ids(&records.ends[0])
            free_ids(&records.ends[1])
            free_ids(&records.keys)
            free_ids(&records.cells)
            free_buffer(&records.directions)
            free_buffer(&records.lines)
            free_buffer(&records.cell_keys)
            free_buffer(&records.cell_rows)
        free_buffer(&self.level_memory)
        free_buffer(&self.pending)

    def parse(self, bytes block not None, bint is_last):
        self.update_rules()
        cdef bint is_sound = expat.Parse(self.parser, block, len(block), is_last)
        if self.failure is not None:
            raise self.failure
        return 0 if is_sound else expat.GetErrorCode(self.parser)

    def is_between_elements(self):
        self.met_probe = False
        if 0 < self.depth < MAX_DEPTH and not self.skipped_depth and self.owner(2) == OTHER:
            self.parse(b"<%b/>" % <bytes>PROBE, False)
        return self.met_probe

    def speculate(self, bytes block not None):
        cdef Elements other = Elements(self.path, self.prefix, 1)
        other.rules, other.rule_texts = self.rules, self.rule_texts
        other.is_speculation, other.depth = True, self.depth - 1
        other.levels[other.depth].is_undirected = self.levels[self.depth].is_undirected
        cdef const char* text = block
        cdef int64_t size = len(block)
        cdef bint is_sound
        with nogil:
            is_sound = other.parse_content(text, size)
        return other if is_sound else None

    def adopt(self, Elements speculation not None):
        speculation.lines_before = self.line() - 1
        self.first_line += speculation.line() - 1
        self.has_times |= speculation.has_times

    @property
    def position(self):
        return self.line(), expat.GetColumnNumber(self.parser)

    def error(self, reason):
        return GraphFormatError(reason, self.path, self.line())

    def set_direction(self, bint is_undirected):
        self.levels[self.depth].is_undirected = is_undirected

    def skip(self):
        self.skipped_depth = self.depth

    def take_records(self, bint of_edges):
        cdef Records* records = &self.records[<int>(EDGE if of_edges else NODE)]
        records.last_key = 0
        return (
            take_ids(&records.ends[0]),
            take_ids(&records.ends[1]),
            take(&records.directions, np.uint8),
            take(&records.lines, np.int64) + self.lines_before,
            take_ids(&records.keys),
            take(&records.cell_keys, np.int32),
            take(&records.cell_rows, np.int32),
            take_ids(&records.cells),
        )

    cdef int update_rules(self) except -1:
        self.rule_texts = []
        self.rules = Rules(
            self.spell([self.prefix]),
            self.spell([*self.on_start, *self.on_text]),
            self.spell([self.direction_attribute]),
            self.spell(self.directed_words),
            self.spell(self.undirected_words),
            self.spell(self.time_names),
            self.reads_edge_cells,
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
        cdef Level* level = &self.levels[self.depth]
        level.kind, level.is_undirected = OTHER, (level - 1).is_undirected
        level.start = self.pending.size
        if prefix[0] and strncmp(name, prefix, strlen(prefix)) == 0:
            name += strlen(prefix)
        if equal(name, "edge"):
            self.start_edge(level, attributes)
        elif equal(name, "data"):
            self.skipped_depth = self.depth
            if self.has_cells((level - 1).kind) and self.push_key(0, value_of(attributes, "key")):
                self.keep_text(True)
        elif equal(name, "node"):
            if self.push_id(0, value_of(attributes, "id"), NO_ID):
                self.start_record(level, NODE, attributes)
        elif equal(name, "attvalue"):
            self.read_attvalue(attributes)
        elif is_among(name, self.rules.handled_names):
            if self.may_ask():
                self.call_handler(name, attributes)
        elif self.has_cells((level - 1).kind) and strchr(name, ord(":")) != NULL:
            self.push_key(DRAWING, name)
            self.push("-")
        else:
            self.has_times |= is_among(name, self.rules.time_names)
            self.met_probe |= equal(name, PROBE)

    cdef void end(self) noexcept nogil:
        if self.depth == self.skipped_depth:
            self.skipped_depth = 0
            if self.text_start >= 0:
                self.end_text()
        elif not self.skipped_depth and self.levels[self.depth].kind != OTHER:
            self.end_record(&self.levels[self.depth])
        self.depth -= 1

    cdef inline Kind owner(self, int levels) noexcept nogil:
        """Return the innermost node or edge among the last few open elements."""
        cdef int64_t depth = self.depth
        while depth > max(0, self.depth - levels + 1) and self.levels[depth].kind == OTHER:
            depth -= 1
        return self.levels[depth].kind

    cdef inline bint has_cells(self, Kind kind) noexcept nogil:
        return kind == NODE or (kind == EDGE and self.rules.reads_edge_cells)

    cdef void start_edge(self, Level* level, const char** attributes) noexcept nogil:
        if self.push_id(0, value_of(attributes, "source"), NO_SOURCE) and self.push_id(
                1, value_of(attributes, "target"), NO_TARGET):
            self.read_direction(value_of(attributes, self.rules.direction_attribute))
            self.start_record(level, EDGE, attributes)

    cdef void start_record(self, Level* level, Kind kind, const char** attributes) noexcept nogil:
        level.kind = kind
        self.look_for_times(attributes)
        if not self.has_cells(kind):
            return
        level.line = self.line()
        while attributes[0] != NULL:
            if not (equal(attributes[0], "id") or kind == EDGE and (
                    is_among(attributes[0], b"source\0target\0")
                    or equal(attributes[0], self.rules.direction_attribute))):
                self.push_key(OWN, attributes[0])
                self.push(attributes[1])
            attributes += 2

    cdef void read_attvalue(self, const char** attributes) noexcept nogil:
        cdef const char* key = value_of(attributes, "for")
        cdef const char* value = value_of(attributes, "value")
        if value != NULL and self.has_cells(self.owner(3)) and self.push_key(
                0, key if key != NULL else value_of(attributes, "id")):
            self.push(value)
            if self.owner(3) == EDGE:
                self.look_for_times(attributes)

    cdef void end_record(self, const Level* level) noexcept nogil:
        cdef Records* records = &self.records[<int>level.kind]
        cdef const char* text = self.pending.data + level.start
        cdef int32_t row = records.directions.size
        cdef char direction = level.is_undirected
        for end in range(2 if level.kind == EDGE else 1):
            self.add_text(&records.ends[end], text, level.sizes[end])
            text += level.sizes[end] + 1
        self.add(&records.directions, &direction, 1)
        if self.has_cells(level.kind):
            self.add(&records.lines, &level.line, sizeof(int64_t))
        while text < self.pending.data + self.pending.size:
            self.add_cell(records, row, text, after(text), level.kind == EDGE)
            text = after(after(text))
        self.pending.size = level.start

    cdef void add_cell(self, Records* records, int32_t row, const char* name, const char* text,
                       bint is_trimmed) noexcept nogil:
        cdef int32_t key = self.key_of(records, name)
        cdef int64_t size = strlen(text)
        if is_trimmed or text[0] == b"\n":  # A node's text keeps its blanks, unless they indent it.
            while size and <unsigned char>text[0] <= 32:
                text, size = text + 1, size - 1
            while size and <unsigned char>text[size - 1] <= 32:
                size -= 1
        if key >= 0:
            self.add(&records.cell_keys, &key, sizeof(int32_t))
            self.add(&records.cell_rows, &row, sizeof(int32_t))
            self.add_text(&records.cells, text, size)

    cdef int32_t key_of(self, Records* records, const char* name) noexcept nogil:
        """Records list their keys in one order, so the search starts from the last one found."""
        cdef const int64_t* stops = <const int64_t*>records.keys.stops.data
        cdef int32_t count = records.keys.stops.size // sizeof(int64_t), key = records.last_key
        for _ in range(count):
            if equal(name, records.keys.text.data + (stops[key - 1] if key else 0)):
                records.last_key = key
                return key
            key = key + 1 if key + 1 < count else 0
        if count == MOST_KEYS:
            return -1
        self.add_text(&records.keys, name, strlen(name) + 1)
        return count

    cdef bint push_id(self, int end, const char* name, Fault if_none) noexcept nogil:
        cdef int64_t size = -1 if name == NULL else strlen(name)
        if not 0 < size <= LONGEST_ID:
            self.refuse(if_none if size < 0 else LONG_ID if size else EMPTY_ID)
            return False
        self.levels[self.depth].sizes[end] = size
        return self.add(&self.pending, name, size + 1)

    cdef bint push_key(self, char mark, const char* key) noexcept nogil:
        return key != NULL and self.add(&self.pending, &mark, mark != 0) and self.push(key)

    cdef inline bint push(self, const char* text) noexcept nogil:
        return self.add(&self.pending, text, strlen(text) + 1)

    cdef inline void add_text(self, Ids* ids, const char* text, int64_t size) noexcept nogil:
        self.add(&ids.text, text, size)
        self.add(&ids.stops, &ids.text.size, sizeof(int64_t))

    cdef inline bint add(self, Buffer* buffer, const void* data, int64_t size) noexcept nogil:
        if not make_room(buffer, size + 1):
            self.refuse(NO_MEMORY)
            return False
        memcpy(buffer.data + buffer.size, data, size)
        buffer.size += size
        return True

    cdef void read_direction(self, const char* word) noexcept nogil:
        if word == NULL:
            return
        if is_among(word, self.rules.directed_words):
            self.levels[self.depth].is_undirected = False
        elif is_among(word, self.rules.undirected_words):
            self.levels[self.depth].is_undirected = True
        elif self.may_ask():
            self.ask_direction(word)

    cdef void look_for_times(self, const char** attributes) noexcept nogil:
        while self.rules.time_names[0] and attributes[0] != NULL and not self.has_times:
            self.has_times = is_among(attributes[0], self.rules.time_names)
            attributes += 2

    cdef void keep_text(self, bint is_cell) noexcept nogil:
        """Ask for text only now: most of it is the white space between elements."""
        self.is_text_a_cell, self.text_start = is_cell, self.pending.size
        expat.SetCharacterDataHandler(self.parser, on_text)

    cdef void end_text(self) noexcept nogil:
        expat.SetCharacterDataHandler(self.parser, NULL)
        if self.push("") and not self.is_text_a_cell:
            self.call_text_handler()
            self.pending.size = self.text_start
        self.text_start = -1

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
            self.text_handler((<bytes>(self.pending.data + self.text_start)).strip())
            self.update_rules()
        except BaseException as error:
            self.stop(error)

    cdef void ask_direction(self, const char* word) noexcept with gil:
        cdef Level* level = &self.levels[self.depth]
        try:
            level.is_undirected = self.direction_of(<bytes>word, level.is_undirected)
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
    if (<Elements>user).has_stopped:
        return
    if (<Elements>user).pending.size - (<Elements>user).text_start > LONGEST_TOKEN:
        (<Elements>user).refuse(TOO_LONG)
    else:
        (<Elements>user).add(&(<Elements>user).pending, text, size)
