"""The kernels of degeneracy orders, compiled as one module."""

include "pcgraph/_engines/degeneracy/_orientation.pxi"
include "pcgraph/_engines/degeneracy/_peeling.pxi"

ctypedef fused Task:
    Orientation
    Peeling
include "pcgraph/core/_parallel.pxi"
