"""Take parsed edges the rest of the way: ids to codes, and reverses added."""

import re

import numpy as np

from libc.stdio cimport snprintf
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memmove

from pcgraph.core._buffers cimport free_buffer, make_room
from pcgraph.core._random cimport mix64
from pcgraph.core.relax cimport Batch
from pcgraph.ids._table cimport LONGEST_ID
from pcgraph._io.reader.parser._chunks cimport (
    LONG_ID,
    NO_MEMORY,
    copy_field,
    is_left_out,
    join_parts,
    leave_out,
)
from pcgraph._io.reader.tokenizer._tokens cimport NOT_SMALL, load_word

from pcgraph.core._errors import InputError
from pcgraph._io.reader.parser._id_rules import NULL_WORDS, IdRules


cdef enum:
    PADDING = 64  # The id table may read this far past a text.


cdef class Sink:
    def __init__(self, IdTable table not None, Relax relax not None, int threads,
                 bint both_directions, bint compares_weights, rules=IdRules()):
        """Without `both_directions`, an undirected edge is handed over once."""
        self.workspaces = <Workspace**>calloc(threads, sizeof(Workspace*))
        self.words = [*NULL_WORDS, *rules.missing]
        self.null_words = <Span*>calloc(len(self.words), sizeof(Span))
        if self.workspaces == NULL or self.null_words == NULL:
            raise MemoryError
        self.table, self.relax, self.threads = table, relax, threads
        self.filter = relax if isinstance(relax, FilteringRelax) else None
        self.both_directions = both_directions
        self.compares_weights = compares_weights
        for index, word in enumerate(self.words):
            self.null_words[index] = Span(<bytes>word, len(word))
        self.num_null_words, self.num_missing = len(NULL_WORDS), len(rules.missing)
        self.missing = self.null_words + self.num_null_words
        self.start_part(rules)
        self.prefixes[<int>AS_NAMED] = Span(b"", 0)
        small = [int(word) for word in rules.missing if re.fullmatch(rb"0|[1-9]\d{0,7}", word)]
        self.missing_numbers = np.array(small, np.uint32)
        self.least_missing = min(small, default=NOT_SMALL)
        self.missing_spread = max(small, default=NOT_SMALL) - self.least_missing

    def __dealloc__(self):
        cdef int worker
        for worker in range(self.threads):
            if self.workspaces[worker] != NULL:
                free_buffer(&self.workspaces[worker].spelled)
                free(self.workspaces[worker])
        free(self.workspaces)
        free(self.null_words)

    def start_part(self, rules, sides=(LEFT, RIGHT), root_end=None):
        """Say which of the id spaces in `rules` the next rows' ends are of."""
        prefixes = rules.prefixes
        if len(prefixes) > AS_NAMED:
            raise InputError(f"the parts have more than {<int>AS_NAMED} kinds of id")
        self.rules, self.is_two_sided, self.num_sides = rules, bool(prefixes), len(prefixes)
        self.words[self.num_null_words + self.num_missing:] = prefixes
        for side, prefix in enumerate(prefixes):
            self.prefixes[side] = Span(<bytes>prefix, len(prefix))
        self.sides, self.root_end = list(sides), -1 if root_end is None else root_end

    def make_room(self):
        """Grow the table and the relax function's state. No thread may be running."""
        self.table.grow()
        self.relax.reserve(self.table.num_codes, self.threads)

    def rename(self, const vertex_t[::1] codes):
        """From now on, take each end as an index into `codes`; None ends that."""
        self.renaming, self.renames = codes, codes is not None

    cdef Workspace* workspace(self, int worker) noexcept nogil:
        """NULL if memory ran out. Made on first use, since many workers may never get a chunk."""
        if self.workspaces[worker] == NULL:
            self.workspaces[worker] = <Workspace*>calloc(1, sizeof(Workspace))
            if self.workspaces[worker] != NULL:
                self.workspaces[worker].worker = worker
        return self.workspaces[worker]

    cdef bint resolve_keys(self, Workspace* space) noexcept nogil:
        """False: the table must grow, and the ids be offered again."""
        cdef int count = space.num_keys
        space.num_keys = 0
        return count == 0 or self.table.resolve(space.keys, count, space.worker)

    cdef int offer_spelled(self, Workspace* space, int side, const Field* parts, int count,
                           vertex_t* target) noexcept nogil:
        """Offer a copy of a text id: with its side's name, its escapes undone, its parts joined."""
        cdef Span prefix = self.prefixes[side if self.is_two_sided else <int>AS_NAMED]
        cdef int64_t most = prefix.size + PADDING, size = prefix.size
        cdef int part
        for part in range(count):
            most += 2 * parts[part].span.size + 1
        if most > 8 * LONGEST_ID:
            return LONG_ID
        if not make_room_to_spell(space, most):
            return NO_MEMORY
        cdef char* text = space.spelled.data + space.spelled.size
        memcpy(text, prefix.text, prefix.size)
        if count == 1:
            size += copy_field(parts[0], text + size)
        else:
            size += join_parts(parts, count, text + size)
        if size > LONGEST_ID:
            return LONG_ID
        space.spelled.size += size
        space.keys[space.num_keys] = Key(<uint64_t>text, target, size, TEXT)
        space.num_keys += 1
        return FINE

    cdef int offer_large(self, Workspace* space, int side, Integer number,
                         vertex_t* target) noexcept nogil:
        """An integer that has no bit to spare for its side is held as text."""
        cdef char digits[24]
        cdef int size = snprintf(digits, sizeof(digits), b"-%llu",
                                 <unsigned long long>number.magnitude)
        cdef int start = not number.negative
        return offer_text(self, space, side, Span(&digits[start], size - start), target)

    cdef int settle_rows(self, Workspace* space, int rows, bint weighted,
                         bint has_reverse_weights) noexcept nogil:
        """Turn rows whose ids have their codes into edges, and return how many there are."""
        if has_reverse_weights:
            return list_open_ways(space, rows)
        return drop_left_out(self.table, space, rows, weighted) if space.has_left_out else rows

    cdef int rename_ends(self, Workspace* space, int size, bint weighted) noexcept nogil:
        """Return how many edges are left, as a name may be missing."""
        cdef int i
        space.has_left_out = False
        for i in range(size):
            space.src[i], space.dst[i] = self.renaming[space.src[i]], self.renaming[space.dst[i]]
            if (space.src[i] | space.dst[i]) < 0:
                leave_out(space, i)
        return self.settle_rows(space, size, weighted, False)

    cdef void deliver(self, Workspace* space, int size, bint weighted, Direction direction,
                      Progress* done, int64_t offset) noexcept nogil:
        if self.renames:
            size = self.rename_ends(space, size, weighted)
        cdef Batch batch = Batch(size, &space.src[0], &space.dst[0], NULL, space.worker,
                                 self.position + offset)
        done.arcs += size
        if weighted:
            batch.weights = space.weights
        if direction == LISTED_TWICE:
            if self.both_directions:
                done.asymmetry += asymmetry(&batch)
        elif direction == SKEW or (direction != ONE_WAY and self.both_directions):
            add_reverses(&batch, space, direction)
        if self.filter is not None:
            batch.size = self.filter.drop_idle(<vertex_t*>batch.src, <vertex_t*>batch.dst,
                                               batch.size, space.worker)
        if space.is_unmarked:
            self.table.mark_all(batch.src, batch.size, space.worker)
            self.table.mark_all(batch.dst, batch.size, space.worker)
            space.is_unmarked = False
        if batch.size:
            self.relax.relax(&batch)


cdef bint make_room_to_spell(Workspace* space, int64_t size) noexcept nogil:
    """If the buffer moves, the keys that point into it must follow."""
    cdef uint64_t before = <uint64_t>space.spelled.data
    cdef int i
    if not make_room(&space.spelled, size):
        return False
    for i in range(space.num_keys if <uint64_t>space.spelled.data != before else 0):
        if space.keys[i].tag == TEXT and space.keys[i].word - before < <size_t>space.spelled.size:
            space.keys[i].word += <uint64_t>space.spelled.data - before
    return True


cdef int drop_left_out(IdTable table, Workspace* space, int rows, bint weighted) noexcept nogil:
    """Such rows are mostly few, so the others move eight at a time."""
    cdef int kept = 0, group = 0, row, stop
    while group < rows:
        stop = min(group + 8, rows)
        if load_word(<const char*>&space.left_out[group]) == 0:
            move_rows(space, kept, group, 8, weighted)
            kept += stop - group
        else:
            for row in range(group, stop):
                if space.left_out[row] and space.is_unmarked:
                    mark_seen(table.direct.seen, space.src[row] - table.direct.base)
                    mark_seen(table.direct.seen, space.dst[row] - table.direct.base)
                move_rows(space, kept, row, 1, weighted)
                kept += 1 - space.left_out[row]
        group = stop
    return kept


cdef inline void move_rows(Workspace* space, int to, int row, int count,
                           bint weighted) noexcept nogil:
    move_ends(&space.src[to], &space.src[row], count)
    move_ends(&space.dst[to], &space.dst[row], count)
    memmove(&space.both_ways[to], &space.both_ways[row], count)
    if weighted:
        memmove(&space.weights[to], &space.weights[row], count * sizeof(double))


cdef inline void move_ends(vertex_t* to, const vertex_t* ends, int count) noexcept nogil:
    """Compilers make vector moves of this, but a call of a memmove of the same size."""
    cdef vertex_t held[8]
    memcpy(held, ends, count * sizeof(vertex_t))
    memcpy(to, held, count * sizeof(vertex_t))


cdef int list_open_ways(Workspace* space, int rows) noexcept nogil:
    """Give each row an arc for each of its two weights that is not negative."""
    cdef int size = 0, row
    for row in range(rows):
        if not is_left_out(space, row):
            space.mirrored_src[size], space.mirrored_dst[size] = space.src[row], space.dst[row]
            space.mirrored_weights[size] = space.weights[row]
            size += space.weights[row] >= 0
            space.mirrored_src[size], space.mirrored_dst[size] = space.dst[row], space.src[row]
            space.mirrored_weights[size] = space.reverse_weights[row]
            size += space.reverse_weights[row] >= 0
    for row in range(size):
        space.src[row], space.dst[row] = space.mirrored_src[row], space.mirrored_dst[row]
        space.weights[row], space.both_ways[row] = space.mirrored_weights[row], False
    return size


cdef void add_reverses(Batch* batch, Workspace* space, Direction direction) noexcept nogil:
    """Put each reverse right after its arc, so that the order does not depend on the batches."""
    cdef double sign = -1 if direction == SKEW else 1
    cdef int64_t size = 0, i
    cdef vertex_t source, target
    for i in range(batch.size):
        source, target = space.src[i], space.dst[i]
        space.mirrored_src[size] = space.mirrored_dst[size + 1] = source
        space.mirrored_dst[size] = space.mirrored_src[size + 1] = target
        if batch.weights != NULL:
            space.mirrored_weights[size] = space.weights[i]
            space.mirrored_weights[size + 1] = sign * space.weights[i]
        size += 1 + <int>(source != target and (direction != BY_ROW or space.both_ways[i] != 0))
    batch.size, batch.src, batch.dst = size, &space.mirrored_src[0], &space.mirrored_dst[0]
    if batch.weights != NULL:
        batch.weights = space.mirrored_weights


cdef uint64_t asymmetry(const Batch* batch) noexcept nogil:
    """A checksum in which an arc and its reverse cancel, so a symmetric graph sums to zero."""
    cdef uint64_t total = 0, weight = 0, low, high
    cdef int64_t i
    for i in range(batch.size):
        low, high = min(batch.src[i], batch.dst[i]), max(batch.src[i], batch.dst[i])
        if batch.weights != NULL:
            memcpy(&weight, &batch.weights[i], 8)
            weight = mix64(weight)
        total += mix64((low << 32 | high) + weight) * (
            <int64_t>(batch.src[i] < batch.dst[i]) - <int64_t>(batch.src[i] > batch.dst[i]))
    return total
