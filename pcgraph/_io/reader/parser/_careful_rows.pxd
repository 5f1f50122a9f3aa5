from libc.stdint cimport int64_t

from pcgraph._io.reader.parser._chunks cimport Chunk, Field, Span, Workspace
from pcgraph._io.reader.parser._parser cimport Parser
from pcgraph._io.reader.parser._table cimport ROLES, Table


# The fields of a row that matter.
cdef struct Row:
    Field fields[<int>ROLES + 1]  # Those of `Table.used`, and then none.
    Span first
    int64_t count, filled  # Fields in all, and up to the last that is not empty.
    bint has_braces


# Read at least one line, and on to `stop`. Return the number of rows, or STOPPED.
cdef int parse_carefully(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                         const char* stop) noexcept nogil
# Take a row as number `index` of the piece. Return 1, or 0 if a condition drops it, or STOPPED.
cdef int take_row(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                  const Row* row, Span line, int index) noexcept nogil
# Move past one row. Return FINE, or the Finding that is wrong with it.
cdef int skip_row(const Table* table, const char** at, const char* stop) noexcept nogil
# Note a row that spans lines, if its later lines would be rows but for the quotes.
cdef void note_swallowed_rows(const Table* table, Chunk* chunk, Span row) noexcept nogil
