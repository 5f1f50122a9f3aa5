from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t


cdef extern from "pcgraph/_io/reader/tokenizer/_portable.h" nogil:
    enum:
        PIECE "PCG_PIECE"
    const uint32_t NOT_SMALL "PCG_NOT_SMALL"

    ctypedef struct Separators "pcg_separators":
        char first, second
        bint merges

    ctypedef struct Tokens "pcg_tokens":
        int count, lines
        bint has_lone_return, has_escapes, has_quoted_breaks
        uint16_t* starts
        uint16_t* ends
        uint32_t* values
        uint16_t* line_stops

    ctypedef struct Tokenizer "pcg_tokenizer":
        void (*find)(const char* text, int size, Separators by, Tokens* tokens) noexcept nogil
        int (*find_quoted)(const char* text, int size, Separators by, bint has_backslash_escapes,
                           Tokens* tokens) noexcept nogil
        int64_t (*find_odd_quote)(const char* text, int64_t size, Separators by,
                                  bint has_backslash_escapes) noexcept nogil
        void (*convert)(const char* text, Tokens* tokens) noexcept nogil
        void (*find_line_stops)(Tokens* tokens) noexcept nogil
        uint32_t (*copy_column)(const uint32_t* values, int stride, int count, uint32_t least,
                                uint32_t shift, int32_t* out) noexcept nogil
        bint (*read_decimals)(const char* text, const Tokens* tokens, int first, int stride,
                              double* out) noexcept nogil
        bint (*read_pairs)(const char* text, int size, Separators by, bint allows_words,
                           Tokens* tokens) noexcept nogil

    uint64_t load_word "pcg_load_word"(const char* text)
    double short_decimal "pcg_short_decimal"(const char* text, int64_t size, int* has_point)
    uint32_t digits_in_word "pcg_digits_in_word"(uint64_t word, int size)


cdef const Tokenizer* choose_tokenizer() except NULL
