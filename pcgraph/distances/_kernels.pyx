"""The kernels of searches from many sources, compiled as one module."""

include "pcgraph/distances/_hops.pxi"
include "pcgraph/distances/_many.pxi"

ctypedef fused Task:
    HopSearches
    ManySearches
include "pcgraph/core/_parallel.pxi"
