from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from "pcgraph/core/_bitmaps.h" nogil:
    uint64_t missing_from "pcg_missing"(bint has_avx2, const uint64_t* bitmap, const int32_t* ids,
                                        int count)
    void prefetch_words "pcg_prefetch_words"(const uint64_t* words, int64_t num_words, int shift,
                                             const int32_t* ids, int64_t start, int64_t count)
    void replace_by_rank "pcg_rank"(bint has_avx2, const uint64_t* ranks, int64_t num_words,
                                    int32_t* codes, int64_t count)
    void insert_all "pcg_insert"(bint has_avx2, uint64_t* bitmap, int64_t num_words,
                                 const int32_t* ids, int count, int32_t base)
