"""Fill a packed board, from bytes or at random, and spell it out again, in parallel.

Cell x of a row is bit x % 64 of its word x // 64. The bits after a row's last cell are zero.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from pcgraph.core._random cimport random_bits, stream_key


cdef enum:
    WORDS_PER_TASK = 1 << 14
    LIFE_STREAM = 0x11FE


cdef struct Cells:
    uint64_t* words
    int64_t width, row_words
    uint8_t* flags       # One byte a cell.
    uint64_t key         # The rest is for random boards.
    uint64_t first_word
    double density


ctypedef Cells* CellsPointer


def pack(const uint8_t[:, ::1] flags, uint64_t[:, ::1] words, int threads):
    cdef Cells cells = Cells(&words[0, 0], flags.shape[1], words.shape[1], <uint8_t*>&flags[0, 0],
                             0, 0, 0)
    parallel_for(&cells, pack_rows, words.shape[0], rows_per_task(&cells), threads)


def unpack(const uint64_t[:, ::1] words, uint8_t[:, ::1] flags, int threads):
    cdef Cells cells = Cells(<uint64_t*>&words[0, 0], flags.shape[1], words.shape[1], &flags[0, 0],
                             0, 0, 0)
    parallel_for(&cells, unpack_rows, words.shape[0], rows_per_task(&cells), threads)


def scatter(uint64_t[:, ::1] words, int64_t width, uint64_t seed, double density, int threads,
            int64_t first_row=0):
    """Make each cell alive with probability `density`, as in a board's rows from `first_row` on."""
    cdef Cells cells = Cells(&words[0, 0], width, words.shape[1], NULL,
                             stream_key(seed, LIFE_STREAM), first_row * words.shape[1], density)
    parallel_for(&cells, scatter_words, words.shape[0] * words.shape[1], WORDS_PER_TASK, threads)


cdef inline int64_t rows_per_task(const Cells* cells) noexcept:
    return max(1, WORDS_PER_TASK // cells.row_words)


cdef void pack_rows(Cells* task, int64_t start, int64_t stop, int _worker) noexcept nogil:
    cdef Cells cells = task[0]
    cdef int64_t whole = cells.width // 8, y, octet
    cdef const uint8_t* flags
    cdef uint8_t* packed
    cdef uint64_t eight
    for y in range(start, stop):
        flags, packed = cells.flags + y * cells.width, <uint8_t*>(cells.words + y * cells.row_words)
        for octet in range(whole):
            memcpy(&eight, flags + 8 * octet, 8)
            packed[octet] = bytes_to_bits(eight)
        if cells.width % 8:
            eight = 0
            memcpy(&eight, flags + 8 * whole, cells.width % 8)
            packed[whole] = bytes_to_bits(eight)


cdef void unpack_rows(Cells* task, int64_t start, int64_t stop, int _worker) noexcept nogil:
    cdef Cells cells = task[0]
    cdef int64_t whole = cells.width // 8, y, octet
    cdef const uint8_t* packed
    cdef uint8_t* flags
    for y in range(start, stop):
        flags, packed = cells.flags + y * cells.width, <uint8_t*>(cells.words + y * cells.row_words)
        for octet in range(whole):
            memcpy(flags + 8 * octet, &BITS_TO_BYTES[packed[octet]], 8)
        if cells.width % 8:
            memcpy(flags + 8 * whole, &BITS_TO_BYTES[packed[whole]], cells.width % 8)


cdef inline uint8_t bytes_to_bits(uint64_t eight) noexcept nogil:
    """Mark each byte that is not zero in its top bit; one product then lines the marks up."""
    cdef uint64_t low = 0x7F7F7F7F7F7F7F7FULL
    return ((((eight & low) + low) | eight) & ~low) * 0x0002040810204081ULL >> 56


cdef uint64_t[256] BITS_TO_BYTES = [
    sum([(octet >> bit & 1) << 8 * bit for bit in range(8)]) for octet in range(256)
]


cdef void scatter_words(Cells* task, int64_t start, int64_t stop, int _worker) noexcept nogil:
    cdef Cells cells = task[0]
    cdef int64_t index, row
    for index in range(start, stop):
        cells.words[index] = random_word(cells.key, cells.first_word + index, cells.density)
    for row in range(start // cells.row_words, stop // cells.row_words):
        cells.words[(row + 1) * cells.row_words - 1] &= ~(<uint64_t>0) >> (-cells.width & 63)


cdef inline uint64_t random_word(uint64_t key, uint64_t index, double density) noexcept nogil:
    """Compare 64 random fractions with the density, a binary digit of them all at a time.

    Each digit settles half of the cells that are left, so a word takes about eight draws.
    """
    cdef uint64_t alive = 0, unsettled = ~(<uint64_t>0), digits
    cdef int bit
    for bit in range(64):
        if density == 0 or unsettled == 0:
            break
        digits = random_bits(key, 64 * index + bit)
        density *= 2
        if density >= 1:
            density -= 1
            alive |= unsettled & ~digits
            unsettled &= digits
        else:
            unsettled &= ~digits
    return alive
