"""Map each value of one key to the first record that had it, from many threads at once.

A value is held once, in an entry that never moves, and is known by that entry's 32-bit handle. A
bucket of the open-addressing table is half hash and half handle. So a new value costs one cache
miss, the table grows without reading a value, and yet whole values are compared. The id table
would take twice the memory, to give codes that nothing here needs.

A value is its parts end to end, each after a mark. An integer's mark is the size of its magnitude,
plus NEGATIVE; text that spells an integer is that integer. `parts_of` undoes this.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from pcgraph.core._atomics cimport acquire64, fetch_add32, load64, store32, swap_if64
from pcgraph.core._bits cimport leading_zeros, prefetch
from pcgraph.core._buffers cimport Buffer, free_buffer, make_room
from pcgraph.core._pages cimport map_pages, unmap_pages
from pcgraph.core._types cimport vertex_t
from pcgraph.ids._bytes cimport BLOCK, compare_texts, copy_blocks, hash_text, is_same_text
from pcgraph._io.reader.tokenizer._decimals cimport Integer, parse_plain
from pcgraph.unionfind._sets cimport UnionFind

from pcgraph.ids._texts import PADDING, TextIds

ctypedef fused Task:
    ValueTable
    Adding
include "pcgraph/core/_parallel.pxi"


cdef enum Mark:
    NEGATIVE = 16
    TEXT = 32       # Its size follows, in four bytes.
    LAST_TEXT = 33  # It runs to the value's end.

cdef enum:
    OFFSET_BITS = 18  # A handle is a slab's number, and an offset there in words of 8 bytes.
    SLAB_BYTES = 8 << OFFSET_BITS
    MOST_SLABS = 1 << 32 - OFFSET_BITS
    ROWS_AT_ONCE = 1 << 11
    LOOK_AHEAD = 16
    TALLIES = 64
    COMMONEST = 3


cdef struct Entry:  # The value follows.
    vertex_t first
    int32_t rows
    int32_t size

cdef struct Slab:
    char* data
    int64_t size, used

cdef struct Worker:
    Buffer values  # Those of the rows in hand.
    int64_t slab, used, num_values  # Every lookup reads the slabs, so they are told only later.
    char padding[80]

cdef struct Column:
    const int64_t* words  # The integers, or where each text starts and the last ends.
    const char* text
    const int32_t* codes  # Each row's text, if they are not in order.
    bint is_signed

cdef struct Probe:
    int64_t start
    int32_t size, row
    uint32_t tag


def parts_of(bytes value):
    """Spell the parts of a value, as bytes."""
    parts, at = [], 0
    while at < len(value):
        mark, at = value[at], at + 1
        size = len(value) - at if mark == LAST_TEXT else mark & NEGATIVE - 1
        if mark == TEXT:
            size, at = int.from_bytes(value[at:at + 4], "little"), at + 4
        part, at = value[at:at + size], at + size
        if mark < TEXT:
            part = b"%d" % (int.from_bytes(part, "little") * (-1 if mark & NEGATIVE else 1))
        parts.append(part)
    return parts


@cython.final
cdef class ValueTable:
    cdef int64_t[::1] buckets, old_buckets
    cdef Slab* slabs  # The first is unused, so that no handle is 0.
    cdef Worker* workers
    cdef int32_t last_slab, out_of_memory
    cdef int threads
    cdef uint64_t salts[4]
    cdef uint32_t[:, ::1] leaders

    def __init__(self, bytes secret, int threads):
        """Tables with the same `secret`, of 32 bytes, hash alike."""
        memcpy(self.salts, <const char*>secret, min(len(secret), <int64_t>sizeof(self.salts)))
        self.slabs = <Slab*>calloc(MOST_SLABS, sizeof(Slab))
        self.workers = <Worker*>calloc(threads, sizeof(Worker))
        if self.slabs == NULL or self.workers == NULL:
            raise MemoryError
        self.threads, self.buckets = threads, np.zeros(1, np.int64)

    def __dealloc__(self):
        cdef int i
        for i in range(1, min(self.last_slab + 1, <int>MOST_SLABS)):
            unmap_pages(self.slabs[i].data, self.slabs[i].size)
        for i in range(self.threads):
            free_buffer(&self.workers[i].values)
        free(self.slabs)
        free(self.workers)

    def __len__(self):
        return sum([self.workers[worker].num_values for worker in range(self.threads)])

    @property
    def capacity(self):
        return self.buckets.shape[0]

    def resize(self, int64_t capacity):
        self.old_buckets, self.buckets = self.buckets, np.zeros(capacity, np.int64)
        parallel_for(self, ValueTable.rehash, self.old_buckets.shape[0], 1 << 15, self.threads)
        self.old_buckets = None

    cdef void rehash(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        """A value's home rises with its tag, so both tables are walked nearly in order."""
        cdef int64_t* buckets = &self.buckets[0]
        cdef int64_t capacity = self.buckets.shape[0], bucket, i, at
        for i in range(start, stop):
            bucket = self.old_buckets[i]
            if bucket:
                at = home(tag_of(bucket), capacity)
                while load64(&buckets[at]) or not swap_if64(&buckets[at], 0, bucket):
                    at = at + 1 if at + 1 < capacity else 0

    def listed(self):
        """Return the handle and the hash of every value."""
        buckets = self.buckets.base[self.buckets.base != 0]
        return buckets.astype(np.uint32), (buckets >> 32).astype(np.uint32)

    def facts(self, const uint32_t[::1] handles):
        """Return each value's first record, and how many rows have it."""
        cdef vertex_t[::1] firsts = np.empty(len(handles), np.int32)
        cdef int32_t[::1] rows = np.empty(len(handles), np.int32)
        cdef int64_t i
        for i in range(handles.shape[0]):
            firsts[i] = entry_at(self.slabs, handles[i]).first
            rows[i] = entry_at(self.slabs, handles[i]).rows
        return firsts.base, rows.base.view(np.uint32)

    def values(self, const uint32_t[::1] handles):
        cdef int64_t[::1] offsets = np.zeros(len(handles) + 1, np.int64)
        cdef int64_t i
        for i in range(handles.shape[0]):
            offsets[i + 1] = offsets[i] + entry_at(self.slabs, handles[i]).size
        cdef uint8_t[::1] data = np.zeros(offsets[len(handles)] + PADDING, np.uint8)
        for i in range(handles.shape[0]):
            memcpy(&data[offsets[i]], entry_at(self.slabs, handles[i]) + 1,
                   offsets[i + 1] - offsets[i])
        return TextIds(offsets.base, data.base)

    def commonest(self):
        """Return handles, among which are the first three values by most rows and least bytes."""
        for worker in range(self.threads):
            self.slabs[self.workers[worker].slab].used = self.workers[worker].used
        self.leaders = np.zeros((self.last_slab + 1, COMMONEST + 1), np.uint32)
        parallel_for(self, ValueTable.rank_slab, self.last_slab + 1, 1, self.threads)
        found = self.leaders.base[:, :COMMONEST]
        return found[found != 0]

    cdef void rank_slab(self, int64_t slab, int64_t _stop, int _worker) noexcept nogil:
        cdef uint32_t* leaders = &self.leaders[slab, 0]
        cdef uint32_t least = 2
        cdef int64_t at = 0, place
        cdef const Entry* entry
        while at < self.slabs[slab].used:
            entry = <Entry*>(self.slabs[slab].data + at)
            prefetch(<const char*>entry + 1024)
            if <uint32_t>entry.rows >= least:
                place = COMMONEST
                while place and (not leaders[place - 1]
                                 or outranks(entry, entry_at(self.slabs, leaders[place - 1]))):
                    leaders[place] = leaders[place - 1]
                    place -= 1
                leaders[place] = slab << OFFSET_BITS | at >> 3
                if leaders[COMMONEST - 1]:
                    least = entry_at(self.slabs, leaders[COMMONEST - 1]).rows
            at += room_for(entry.size)

    def add(self, columns, absent, const vertex_t[::1] records, UnionFind sets, *,
            bint drops_point=False, bint lists_firsts=False, counts=None):
        """Add each row's value, for which there must be room.

        `columns` has (integers or texts, the texts' codes or None) for each part. Rows that are
        `absent` or have an empty part are passed over. With `drops_point`, 7.0 is 7. With `counts`
        the one column is another table's `values`, each of which stands for so many rows.

        Each record is united in `sets` with its value's first. With no `sets`, return each row's
        handle instead; or 0 where the record is the first, unless it `lists_firsts`.
        """
        cdef Adding job = Adding()
        cdef Column* column
        cdef int64_t size = records.shape[0]
        if len(self) + size >= self.capacity:
            raise ValueError("the table has no room for these rows")
        job.columns = <Column*>calloc(len(columns), sizeof(Column))
        if job.columns == NULL:
            raise MemoryError
        for values, codes in columns:
            column, job.width = &job.columns[job.width], job.width + 1
            if isinstance(values, TextIds):
                column.words = <int64_t*>job.hold(values.offsets, np.int64, 0)
                column.text = <char*>job.hold(values.padded_bytes, np.uint8, PADDING)
                column.codes = <int32_t*>job.hold(codes, np.int32, size)
            else:
                column.is_signed = values.dtype != np.uint64
                dtype = np.int64 if column.is_signed else np.uint64
                column.words = <int64_t*>job.hold(values, dtype, size)
        handles = np.zeros(size, np.uint32) if sets is None else None
        job.table, job.sets, job.records = self, sets, records
        job.absent = <uint8_t*>job.hold(absent, np.bool_, size)
        job.counts = <int32_t*>job.hold(counts, np.uint32, size)
        job.handles = <uint32_t*>job.hold(handles, np.uint32, size)
        job.drops_point, job.lists_firsts = drops_point, lists_firsts
        parallel_for(job, Adding.add_rows, size, ROWS_AT_ONCE, self.threads)
        if self.out_of_memory:
            raise MemoryError(f"no room is left after {len(self):,} distinct values of a key")
        return handles

    cdef uint32_t draft(self, Worker* worker, const char* value, Entry head) noexcept nogil:
        """Write an entry after the worker's last, and return its handle, or 0 for no memory."""
        cdef Slab* slab = &self.slabs[worker.slab]
        cdef int64_t needed = room_for(head.size) + BLOCK, size, number
        if worker.used + needed > min(slab.size, <int64_t>SLAB_BYTES):
            slab.used = worker.used
            size = max(needed, <int64_t>(SLAB_BYTES if worker.slab else SLAB_BYTES // 8))
            number = fetch_add32(&self.last_slab, 1) + 1
            if number >= MOST_SLABS:
                return 0
            slab = &self.slabs[number]
            slab.data = <char*>map_pages(size)
            if slab.data == NULL:
                return 0
            slab.size, worker.slab, worker.used = size, number, 0
        cdef Entry* entry = <Entry*>(slab.data + worker.used)
        prefetch(<char*>entry + 512)
        entry[0] = head
        copy_blocks(<char*>(entry + 1), value, head.size)
        return worker.slab << OFFSET_BITS | worker.used >> 3

    cdef inline uint32_t find_or_add(self, Worker* worker, const char* value, uint32_t tag,
                                     Entry head, bint* is_new) noexcept nogil:
        """An entry is whole before its bucket shows it, so no thread waits for another."""
        cdef int64_t* buckets = &self.buckets[0]
        cdef int64_t capacity = self.buckets.shape[0], at = home(tag, capacity), bucket
        cdef uint32_t handle
        cdef const Entry* entry
        while True:
            bucket = acquire64(&buckets[at])
            if bucket == 0:
                handle = self.draft(worker, value, head)
                if handle == 0:
                    return 0
                if swap_if64(&buckets[at], 0, <uint64_t>tag << 32 | handle):
                    worker.used += room_for(head.size)
                    worker.num_values += 1
                    is_new[0] = True
                    return handle
                continue
            if tag_of(bucket) == tag:
                entry = entry_at(self.slabs, <uint32_t>bucket)
                if entry.size == head.size and is_same_text(<char*>(entry + 1), value, head.size):
                    is_new[0] = False
                    return <uint32_t>bucket
            at = at + 1 if at + 1 < capacity else 0

    cdef inline void prefetch_entry(self, const Probe* probe) noexcept nogil:
        """Nearly every value is within three buckets of its home. None of this branches."""
        cdef int64_t last = self.buckets.shape[0] - 1, at = home(probe.tag, last + 1)
        cdef int64_t found = 0, bucket, step
        for step in range(3):
            bucket = load64(&self.buckets[min(at + step, last)])
            found |= bucket & -<int64_t>(tag_of(bucket) == probe.tag)
        cdef const char* entry = <char*>entry_at(self.slabs, <uint32_t>found)
        # A prefetch of an unmapped address would walk the page tables.
        entry = entry if found else <const char*>probe
        prefetch(entry)
        prefetch(entry + sizeof(Entry) + (probe.size | BLOCK - 1))


@cython.final
cdef class Adding:
    cdef ValueTable table
    cdef UnionFind sets
    cdef const vertex_t[::1] records
    cdef Column* columns
    cdef int width
    cdef const uint8_t* absent
    cdef const int32_t* counts
    cdef uint32_t* handles
    cdef bint drops_point, lists_firsts
    cdef list held

    def __cinit__(self):
        self.held = []

    def __dealloc__(self):
        free(self.columns)

    cdef void* hold(self, array, dtype, int64_t least) except? NULL:
        if array is None:
            return NULL
        array = np.require(array, dtype, ["C", "A"])
        if len(array) < least:
            raise ValueError("the columns differ in length")
        self.held.append(array)
        return <void*><size_t>array.ctypes.data

    cdef void add_rows(self, int64_t start, int64_t stop, int number) noexcept nogil:
        cdef Worker* worker = &self.table.workers[number]
        cdef Probe probes[ROWS_AT_ONCE]
        cdef vertex_t firsts[ROWS_AT_ONCE]
        cdef vertex_t others[ROWS_AT_ONCE]
        # Counted here first, so that threads do not fight over the entry of a common value.
        cdef uint32_t tallied[TALLIES]
        cdef int32_t tallies[TALLIES]
        cdef int64_t count = self.encode_rows(start, stop, &worker.values, probes)
        cdef int64_t capacity = self.table.buckets.shape[0], joins = 0, i, row, line
        cdef Slab* slabs = self.table.slabs
        cdef Probe* probe
        cdef Entry head
        cdef uint32_t handle
        cdef vertex_t first
        cdef bint is_new = False
        memset(tallied, 0, sizeof(tallied))
        # A known value takes two cache misses, for its bucket and then its entry. Both start early.
        for i in range(-2 * LOOK_AHEAD, count):
            if i + 2 * LOOK_AHEAD < count:
                probe = &probes[i + 2 * LOOK_AHEAD]
                probe.tag = hash_text(worker.values.data + probe.start, probe.size,
                                      self.table.salts) >> 32
                prefetch(&self.table.buckets[0] + home(probe.tag, capacity))
                prefetch(&self.table.buckets[0] + home(probe.tag, capacity) + 4)
            if 0 <= i + LOOK_AHEAD < count:
                self.table.prefetch_entry(&probes[i + LOOK_AHEAD])
            if i < 0:
                continue
            probe = &probes[i]
            row = start + probe.row
            head = Entry(self.records[row], self.counts[row] if self.counts else 1, probe.size)
            handle = self.table.find_or_add(worker, worker.values.data + probe.start, probe.tag,
                                            head, &is_new)
            if handle == 0:
                store32(&self.table.out_of_memory, True)
                return
            first = head.first
            if not is_new:
                first, line = entry_at(slabs, handle).first, probe.tag & TALLIES - 1
                if tallied[line] != handle:
                    if tallied[line]:
                        fetch_add32(&entry_at(slabs, tallied[line]).rows, tallies[line])
                    tallied[line], tallies[line] = handle, 0
                tallies[line] += head.rows
                firsts[joins], others[joins] = first, head.first
                joins += first != head.first
            if self.handles:
                self.handles[row] = handle if self.lists_firsts or first != head.first else 0
        for line in range(TALLIES):
            if tallied[line]:
                fetch_add32(&entry_at(slabs, tallied[line]).rows, tallies[line])
        if not self.handles:
            self.sets.unite_all(firsts, others, joins, NULL)

    cdef int64_t encode_rows(self, int64_t start, int64_t stop, Buffer* values,
                             Probe* probes) noexcept nogil:
        """Write the rows' values end to end, with a probe for each. Return how many there are."""
        cdef const Column* first = self.columns
        cdef int32_t rows[ROWS_AT_ONCE]
        cdef int64_t present = 0, count = 0, i, row, at, size
        cdef bint is_plain = first.text != NULL and first.codes == NULL
        for row in range(start, stop):  # Gaps fall at random, so they are dropped with no branch.
            rows[present] = row - start
            present += (not (self.absent and self.absent[row])) & (
                not is_plain or first.words[row] < first.words[row + 1])
        values.size = 0
        for i in range(present):
            at = values.size
            size = self.encode(start + rows[i], values)
            if not 0 <= size <= INT32_MAX:
                store32(&self.table.out_of_memory, True)
                return 0
            probes[count].start, probes[count].size, probes[count].row = at, size, rows[i]
            values.size = at + size
            count += size > 0
        return count

    cdef inline int64_t encode(self, int64_t row, Buffer* values) noexcept nogil:
        """Append a row's value. Return its size: 0 if a part is empty, and -1 for no memory."""
        cdef const Column* column
        cdef const char* text = NULL
        cdef char* out
        cdef Integer number
        cdef int64_t start = values.size, size, cell
        cdef int32_t stored
        cdef int part
        for part in range(self.width):
            column, size = &self.columns[part], 8
            if column.text:
                cell = column.codes[row] if column.codes else row
                text = column.text + column.words[cell]
                size = column.words[cell + 1] - column.words[cell]
                if size == 0:
                    return 0
            else:
                number.negative = column.is_signed and column.words[row] < 0
                number.magnitude = column.words[row]
                number.magnitude = -number.magnitude if number.negative else number.magnitude
            if not make_room(values, size + 5 + BLOCK):
                return -1
            out = values.data + values.size
            if self.counts:
                copy_blocks(out, text, size)
                return size
            if not column.text or (size < 23 and self.is_integer(text, size, &number)):
                size = 8 - (leading_zeros(number.magnitude | 1) >> 3)
                out[0] = size + NEGATIVE * number.negative
                memcpy(out + 1, &number.magnitude, 8)
            elif part + 1 == self.width:
                out[0] = LAST_TEXT
                copy_blocks(out + 1, text, size)
            else:
                out[0], stored = TEXT, size
                memcpy(out + 1, &stored, 4)
                copy_blocks(out + 5, text, size)
                size += 4
            values.size += 1 + size
        return values.size - start

    cdef inline bint is_integer(self, const char* text, int64_t size, Integer* out) noexcept nogil:
        if self.drops_point and size > 2 and text[size - 2] == b"." and text[size - 1] == b"0":
            size -= 2
        return parse_plain(text, size, out)


cdef inline uint32_t tag_of(int64_t bucket) noexcept nogil:
    return <uint64_t>bucket >> 32


cdef inline int64_t home(uint32_t tag, int64_t capacity) noexcept nogil:
    return (<uint64_t>tag * capacity) >> 32


cdef inline Entry* entry_at(const Slab* slabs, uint32_t handle) noexcept nogil:
    # A prefetch asks for handle 0, whose slab is null, and C allows no sum with a null pointer.
    cdef size_t slab = <size_t>slabs[handle >> OFFSET_BITS].data
    return <Entry*>(slab + 8 * (handle & (1 << OFFSET_BITS) - 1))


cdef inline int64_t room_for(int64_t size) noexcept nogil:
    return (<int64_t>sizeof(Entry) + size + 7) & -8


cdef inline bint outranks(const Entry* entry, const Entry* other) noexcept nogil:
    if entry.rows != other.rows:
        return <uint32_t>entry.rows > <uint32_t>other.rows
    return compare_texts(entry + 1, entry.size, other + 1, other.size) < 0
