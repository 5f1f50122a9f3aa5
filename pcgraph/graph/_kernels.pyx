"""The kernels of graphs, compiled as one module."""

include "pcgraph/graph/_adapters.pxi"
include "pcgraph/graph/_distinct.pxi"
include "pcgraph/graph/_induced.pxi"

ctypedef fused Task:
    LowLevelRelax
    Merging
include "pcgraph/core/_parallel.pxi"
