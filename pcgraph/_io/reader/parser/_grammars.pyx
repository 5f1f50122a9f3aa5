"""The grammars of bodies that are not rows, compiled as one module."""

include "pcgraph/_io/reader/parser/_lists.pxi"
include "pcgraph/_io/reader/parser/_numbers.pxi"
include "pcgraph/_io/reader/parser/_statements.pxi"

ctypedef fused Task:
    ListParser
    NumberParser
include "pcgraph/core/_parallel.pxi"
