"""Choose a tokenizer kernel. The algorithm is in _tokens.h."""

from pcgraph.core._simd cimport AVX512, PORTABLE, simd_level


cdef extern from "pcgraph/_io/reader/tokenizer/_kernels.h":
    const Tokenizer pcg_portable_tokenizer
    const Tokenizer pcg_vector_tokenizer
    const Tokenizer pcg_wide_tokenizer
    bint pcg_has_vbmi2()

# Kernels load whole words and vectors, so this many bytes after any text must be readable.
PADDING = 64


cdef const Tokenizer* choose_tokenizer() except NULL:
    cdef int level = simd_level()
    if level == AVX512 and pcg_has_vbmi2():
        return &pcg_wide_tokenizer
    return &pcg_portable_tokenizer if level == PORTABLE else &pcg_vector_tokenizer
