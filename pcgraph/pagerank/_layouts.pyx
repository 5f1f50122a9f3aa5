"""The kernels of PageRank's layouts, compiled as one module."""

include "pcgraph/pagerank/_packing.pxi"
include "pcgraph/pagerank/_blocked.pxi"
include "pcgraph/pagerank/_spread.pxi"

ctypedef fused Task:
    Packing
    Blocked
    Tiling
    Push
include "pcgraph/core/_parallel.pxi"
