from pcgraph._io.reader.parser._chunks cimport Chunk, Workspace
from pcgraph._io.reader.parser._parser cimport Parser
from pcgraph._io.reader.parser._table cimport Table


# Move past the whole rows in the chunk's next `size` bytes, which end in a newline, and return how
# many there are. Or return IRREGULAR, having marked no false vertex.
cdef int parse_regular(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                       int size) noexcept nogil
