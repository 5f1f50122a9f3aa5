/* Atomics, bit counts and hints: what Cython cannot say. Macros take any integer type. */
#ifndef PCGRAPH_INTRINSICS_H
#define PCGRAPH_INTRINSICS_H

#define pcg_load(address) __atomic_load_n(address, __ATOMIC_RELAXED)
#define pcg_load_acquire(address) __atomic_load_n(address, __ATOMIC_ACQUIRE)
#define pcg_store(address, value) __atomic_store_n(address, value, __ATOMIC_RELAXED)
#define pcg_store_release(address, value) __atomic_store_n(address, value, __ATOMIC_RELEASE)
#define pcg_exchange(address, value) __atomic_exchange_n(address, value, __ATOMIC_ACQ_REL)
#define pcg_fetch_add(address, value) __atomic_fetch_add(address, value, __ATOMIC_ACQ_REL)
#define pcg_fetch_or(address, value) __atomic_fetch_or(address, value, __ATOMIC_ACQ_REL)
#define pcg_compare_and_swap(address, old, value) __sync_bool_compare_and_swap(address, old, value)

static inline double pcg_load_double(const double *address) {
    double seen;
    __atomic_load(address, &seen, __ATOMIC_RELAXED);
    return seen;
}

static inline int pcg_swap_double(double *address, double *seen, double value) {
    return __atomic_compare_exchange(address, seen, &value, 1, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
}

/* GCC takes a function that only prefetches to have no effect, and deletes the calls to it. */
static inline void pcg_prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

static inline void pcg_pause(void) {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

#endif
