"""Atomic operations. Plain loads and stores are relaxed; the rest order memory."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t


cdef extern from "<sched.h>" nogil:
    int sched_yield()

cdef extern from "pcgraph/core/_intrinsics.h" nogil:
    uint8_t load8 "pcg_load"(const uint8_t* address)
    int32_t load32 "pcg_load"(const int32_t* address)
    int64_t load64 "pcg_load"(const int64_t* address)
    uint32_t load_bits32 "pcg_load"(const uint32_t* address)
    uint64_t load_bits64 "pcg_load"(const uint64_t* address)
    double load_double "pcg_load_double"(const double* address)
    int32_t acquire32 "pcg_load_acquire"(const int32_t* address)
    int64_t acquire64 "pcg_load_acquire"(const int64_t* address)

    void store8 "pcg_store"(uint8_t* address, uint8_t value)
    void store32 "pcg_store"(int32_t* address, int32_t value)
    void store64 "pcg_store"(int64_t* address, int64_t value)
    void release32 "pcg_store_release"(int32_t* address, int32_t value)
    void release64 "pcg_store_release"(int64_t* address, int64_t value)

    int32_t exchange32 "pcg_exchange"(int32_t* address, int32_t value)
    int32_t fetch_add32 "pcg_fetch_add"(int32_t* address, int32_t value)
    int64_t fetch_add64 "pcg_fetch_add"(int64_t* address, int64_t value)
    uint32_t fetch_or32 "pcg_fetch_or"(uint32_t* address, uint32_t bits)
    uint64_t fetch_or64 "pcg_fetch_or"(uint64_t* address, uint64_t bits)
    bint swap_if32 "pcg_compare_and_swap"(int32_t* address, int32_t old, int32_t new)
    bint swap_if64 "pcg_compare_and_swap"(int64_t* address, int64_t old, int64_t new)
    # On failure, `seen` receives what is there now.
    bint swap_if_double "pcg_swap_double"(double* address, double* seen, double new)

    void pause "pcg_pause"()


cdef inline void add_double(double* address, double amount) noexcept nogil:
    cdef double seen = load_double(address)
    while not swap_if_double(address, &seen, seen + amount):
        pass


cdef inline bint lower_double(double* address, double value) noexcept nogil:
    """Store the minimum, and say whether `value` was it."""
    cdef double seen = load_double(address)
    while value < seen:
        if swap_if_double(address, &seen, value):
            return True
    return False


cdef inline bint lower32(int32_t* address, int32_t value) noexcept nogil:
    """Store the minimum, and say whether `value` was it."""
    cdef int32_t seen = load32(address)
    while value < seen:
        if swap_if32(address, seen, value):
            return True
        seen = load32(address)
    return False


cdef inline void back_off(int* spins) noexcept nogil:
    """Wait a moment. Yield before long: the thread that we wait for may need this core."""
    if spins[0] < 64:
        spins[0] += 1
        pause()
    else:
        sched_yield()


cdef inline void lock(int32_t* held) noexcept nogil:
    cdef int spins = 0
    while load32(held) or exchange32(held, 1):
        back_off(&spins)


cdef inline void unlock(int32_t* held) noexcept nogil:
    release32(held, 0)
