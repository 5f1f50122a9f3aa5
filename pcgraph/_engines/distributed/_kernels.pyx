"""The kernels of distributed jobs, compiled as one module."""

include "pcgraph/_engines/distributed/_arrivals.pxi"
include "pcgraph/_engines/distributed/_merging.pxi"
include "pcgraph/_engines/distributed/_vertex_set.pxi"

ctypedef fused Task:
    Arrivals
    VertexSet
include "pcgraph/core/_parallel.pxi"
