"""Parse a window of text on many threads.

A window is cut into chunks at line ends, and threads take chunks as they come free. A thread parses
its chunk a piece at a time: it tokenizes a few kB, a grammar (a subclass) turns the tokens into
edges, and the sink hands them on while they are still in the cache. A piece takes effect whole or
not at all, so a thread that finds the id table full can stop, and start again once it has grown.

A mapped file can change between two looks at one byte. The reader then refuses it, but until that
check no size, index or code may rest on the two looks agreeing.
"""

from libc.math cimport isinf, isnan
from libc.string cimport memchr, memset

from pcgraph.core._buffers cimport free_buffer, make_room
from pcgraph.ids._table cimport DirectRange
from pcgraph._io.reader.parser._chunks cimport (
    BAD_ID,
    DECIMAL_COMMA,
    DOUBTFUL_COMMA,
    EMPTY_ID,
    FINDINGS,
    INFINITE_WEIGHT,
    LONG_ID,
    LOSSY_ID,
    NEGATIVE_WEIGHT,
    NO_MEMORY,
    OUT_OF_RANGE,
    TEXT_ID,
    fail,
    start_piece,
)
from pcgraph._io.reader.parser._sink cimport AS_NAMED, RIGHT, names_its_side
from pcgraph._io.reader.tokenizer._decimals cimport (
    HAS_COMMA,
    MAY_BE_GROUPED,
    NOT_WHOLE,
    WHOLE,
    Spelling,
    parse_spelled,
)
from pcgraph._io.reader.tokenizer._tokens cimport choose_tokenizer

ctypedef Parser Task
include "pcgraph/core/_parallel.pxi"

COMMAS = {None: Commas.NO_COMMAS, "decimal": Commas.DECIMAL_COMMAS,
          "grouping": Commas.GROUPING_COMMAS,
          "decimal_and_points": Commas.DECIMAL_COMMAS_AND_POINTS}


cdef Commas commas_called(name) except *:
    return COMMAS[name]


cdef class Parser:
    def __init__(self, Sink sink not None, settings):
        self.sink, self.tokenizer = sink, choose_tokenizer()
        self.separators = Separators(b" ", b"\t", True)
        self.direction, self.commas = settings.direction, commas_called(settings.commas)
        self.reads_weights = settings.reads_weights
        self.needs_weights = settings.needs_weights and settings.reads_weights
        self.refuses_nan = sink.compares_weights
        self.integers_only = settings.integers_only
        self.sides = sink.sides
        for end, (ids, shift) in enumerate(settings.declared):
            self.declared[end] = Declared(True, ids.start, len(ids), shift)

    def __dealloc__(self):
        drop_chunks(self)
        free_buffer(&self.chunk_memory)

    @property
    def tally(self):
        return (self.total.rows, self.total.arcs, self.total.loops, self.total.mirrored,
                self.total.asymmetry)

    def parse_window(self, const unsigned char[::1] window, bint is_last, int64_t chunk_bytes):
        """Return the bytes consumed, and {finding: (offset in the window, size)}."""
        self.window = <const char*>&window[0]
        self.window_stop, self.is_last_window = self.window + window.shape[0], is_last
        self.cut_chunks(chunk_bytes)
        self.prepare()
        cdef int64_t finished = 0, index
        while finished < self.num_chunks:
            parallel_for(self, Parser.parse_chunk, self.num_chunks, 1, self.sink.threads)
            while finished < self.num_chunks and is_over(&self.chunks[finished]):
                if self.chunks[finished].failed:
                    self.num_chunks, self.detail = finished + 1, self.chunks[finished].detail
                finished += 1
            if finished < self.num_chunks:
                self.recut()
            self.sink.make_room()
        findings = {}
        for index in reversed(range(self.num_chunks)):
            findings.update(findings_of(&self.chunks[index], self.window))
        for index in range(self.num_chunks):
            add_up(&self.total, &self.chunks[index].done)
        consumed = self.total.next - self.window if self.num_chunks else 0
        self.sink.position += consumed
        return consumed, findings

    cdef void list_vertices(self, int side) noexcept:
        """Take each id as a vertex of this side, unless it names its own."""
        self.lists_vertices, self.sides = self.sink.is_two_sided, [side, side]

    cdef int cut_chunks(self, int64_t chunk_bytes) except -1:
        cdef const char* start = self.window
        cdef const char* stop = self.last_boundary()
        cdef int64_t most = (stop - start) // chunk_bytes + 1
        cdef Chunk* chunk
        drop_chunks(self)
        if not make_room(&self.chunk_memory, most * sizeof(Chunk)):
            raise MemoryError
        self.chunks = <Chunk*>memset(self.chunk_memory.data, 0, most * sizeof(Chunk))
        self.chunk_memory.size = most * sizeof(Chunk)
        while start < stop:
            chunk = &self.chunks[self.num_chunks]
            chunk.start = chunk.done.next = start
            if stop - start <= chunk_bytes:
                start = stop
            else:
                start = min(stop, self.boundary_after(start + chunk_bytes - 1))
            chunk.stop = start
            self.num_chunks += 1
        # The last window may have ended in the middle of a line.
        self.chunks[0].done.column = self.total.column
        self.chunks[0].done.owner = self.total.owner
        self.chunks[0].done.neighbour = self.total.neighbour
        self.chunks[0].done.in_comment = self.total.in_comment
        self.chunks[0].done.in_field = self.total.in_field
        return 0

    cdef void parse_chunk(self, int64_t index, int64_t _stop, int worker) noexcept nogil:
        cdef Chunk* chunk = &self.chunks[index]
        cdef Workspace* space = self.sink.workspace(worker)
        cdef Progress before
        if is_over(chunk) or not self.may_start(index):
            return
        if space == NULL:
            fail(chunk, NO_MEMORY, Span(chunk.done.next, 0), 0)
        while not is_over(chunk):
            before = chunk.done
            start_piece(space)
            if not self.parse_piece(chunk, space):
                chunk.done = before
                return

    cdef const char* boundary_after(self, const char* at) noexcept nogil:
        """The first position past this one where a chunk may start."""
        cdef const char* newline = <const char*>memchr(at, 10, self.window_stop - at)
        return self.window_stop if newline == NULL else newline + 1

    cdef const char* last_boundary(self) noexcept nogil:
        """The last position where the window may end."""
        return last_newline(self.window, self.window_stop)

    cdef int prepare(self) except -1:
        """Look over the chunks before any is parsed."""
        return 0

    cdef bint may_start(self, int64_t index) noexcept nogil:
        """Whether a chunk is known to start between rows. If not, `recut` is called later."""
        return True

    cdef bint parse_piece(self, Chunk* chunk, Workspace* space) noexcept nogil:
        """Deliver some edges and advance. False: it failed, or the table must grow first."""
        chunk.done.next = chunk.stop
        return True

    cdef int recut(self) except -1:
        """Move the bounds of chunks that have not started."""
        return 0

    cdef bint copy_small_ids(self, int end, const uint32_t* values, int stride, int count,
                             vertex_t* codes) noexcept nogil:
        """The fast path: a column whose ids all have direct codes. False if one has not."""
        cdef Declared ids = self.declared[end]
        if self.sink.is_two_sided and not ids.present:
            return copy_sided_ids(self, self.sides[end], values, stride, count, codes)
        if not ids.present:
            ids.first, ids.count = self.sink.table.direct.first, self.sink.table.direct.size
            ids.shift = self.sink.table.direct.base - <int64_t>ids.first
        return self.tokenizer.copy_column(values, stride, count, ids.first, ids.shift,
                                          codes) < ids.count

    cdef void mark_small_ids(self, int end, const vertex_t* codes, int count,
                             int worker) noexcept nogil:
        """Make vertices of the ids that were copied."""
        if not self.declared[end].present:
            self.sink.table.mark_all(codes, count, worker)

    cdef int take_odd_id(self, Chunk* chunk, Workspace* space, int end, Span span,
                         vertex_t* code) noexcept nogil:
        cdef Declared* ids = &self.declared[end]
        cdef Integer number
        cdef Spelling spelling
        if span.size == 0 or span.size > LONGEST_ID:
            return LONG_ID if span.size else EMPTY_ID
        if ids.present or self.integers_only:
            spelling = parse_spelled(span.text, span.size, True, &number)
            if spelling != WHOLE:
                return BAD_ID
            if not ids.present:
                return offer_integer(self.sink, space, self.sides[end], number, code)
            if number.negative or number.magnitude - ids.first >= ids.count:
                return OUT_OF_RANGE
            code[0] = number.magnitude + ids.shift
            return FINE
        # Whether 3.0 is the integer 3 depends on the rest of the file, so it is kept as text.
        if not self.has_text and chunk.found[<int>TEXT_ID].text == NULL or (
                span.text < chunk.found[<int>TEXT_ID].text):
            spelling = parse_spelled(span.text, span.size, False, &number)
            if spelling != WHOLE:
                remark(chunk, TEXT_ID if spelling == NOT_WHOLE else LOSSY_ID, span)
        return offer_text(self.sink, space, self.sides[end], span, code)

    cdef int take_odd_end(self, Chunk* chunk, Workspace* space, int end, const Field* parts,
                          int count, int row) noexcept nogil:
        cdef vertex_t* code = ends_in(space, end) + row
        cdef int side = self.sides[end], part, is_filled = False
        if self.lists_vertices and count == 1 and names_its_side(self.sink, parts[0].span):
            side = AS_NAMED
        elif count == 1 and not parts[0].escaping:
            return take_id(self, chunk, space, end, parts[0].span, code)
        for part in range(count):
            is_filled |= parts[part].span.size > 0
        if not is_filled:
            return EMPTY_ID
        if self.declared[end].present or (self.integers_only and side != AS_NAMED):
            return BAD_ID
        if count == 1 and side != AS_NAMED:
            remark(chunk, TEXT_ID, parts[0].span)
        return self.sink.offer_spelled(space, side, parts, count, code)

    cdef int take_odd_weight(self, Chunk* chunk, Span span, int marks,
                             double weight) noexcept nogil:
        cdef Finding problem = BAD_WEIGHT if span.size else NO_WEIGHT
        if not marks or (isnan(weight) and self.refuses_nan):
            if self.needs_weights:
                return problem
            remark(chunk, problem, span)
            return FINE
        if not weight >= 0 or (weight > 0 and self.direction == Direction.SKEW):
            remark(chunk, NEGATIVE_WEIGHT, span)
        elif isinf(weight):
            remark(chunk, INFINITE_WEIGHT, span)
        if marks & HAS_POINT:
            remark(chunk, DECIMAL_POINT, span)
        if marks & (HAS_COMMA | MAY_BE_GROUPED):
            remark(chunk, DECIMAL_COMMA if marks & HAS_COMMA else DOUBTFUL_COMMA, span)
        return FINE

    cdef bint take_cost(self, Chunk* chunk, Span span, double* cost) noexcept nogil:
        """Read the weight of one way along an edge. If it is negative or empty, there is no arc."""
        cost[0] = -1
        if span.size == 0:
            return True
        cdef int marks = parse_weight(span.text, span.size, self.commas, cost)
        if marks and cost[0] >= 0 and self.reads_weights:
            self.take_odd_weight(chunk, span, marks, cost[0])
        return marks and not isnan(cost[0])

    cdef bint deliver_rows(self, Chunk* chunk, Workspace* space, int rows, bint has_reverse_weights,
                           const char* start) noexcept nogil:
        """Hand on the rows of the piece at `start`. False if the id table must grow first."""
        if not self.sink.resolve_keys(space):
            return False
        cdef bint weighted = wants_weights(self, chunk)
        cdef int edges = self.sink.settle_rows(space, rows, weighted, has_reverse_weights), edge
        chunk.done.rows += edges
        for edge in range(edges if self.direction == Direction.BY_ROW else 0):
            chunk.done.mirrored += space.both_ways[edge]
        self.sink.deliver(space, edges, weighted, self.direction, &chunk.done, start - self.window)
        return True


cdef bint copy_sided_ids(Parser parser, int side, const uint32_t* values, int stride, int count,
                         vertex_t* codes) noexcept nogil:
    cdef DirectRange direct = parser.sink.table.direct
    cdef uint64_t largest = parser.tokenizer.copy_column(values, stride, count, 0, 0, codes)
    cdef vertex_t shift = direct.base + side
    cdef int i
    if side > RIGHT or direct.first != 0 or 2 * largest + side >= direct.size:
        return False
    for i in range(count):
        codes[i] += codes[i] + shift
    return True


cdef inline bint is_over(const Chunk* chunk) noexcept nogil:
    return chunk.failed or chunk.done.next >= chunk.stop


cdef dict findings_of(const Chunk* chunk, const char* window):
    cdef int kind
    return {kind: (chunk.found[kind].text - window, chunk.found[kind].size)
            for kind in range(<int>FINDINGS) if chunk.found[kind].text != NULL}


cdef void add_up(Progress* total, const Progress* part) noexcept:
    cdef Progress before = total[0]
    total[0] = part[0]
    total.rows += before.rows
    total.arcs += before.arcs
    total.loops += before.loops
    total.mirrored += before.mirrored
    total.asymmetry += before.asymmetry


cdef void drop_chunks(Parser parser) noexcept:
    cdef int64_t index
    for index in range(<int64_t>(parser.chunk_memory.size // sizeof(Chunk))):
        free_buffer(&parser.chunks[index].kept)
    parser.num_chunks = parser.chunk_memory.size = 0
