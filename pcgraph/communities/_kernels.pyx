"""The kernels of communities, compiled as one module."""

include "pcgraph/communities/_partition.pxi"
include "pcgraph/communities/_moving.pxi"
include "pcgraph/communities/_propagation.pxi"

ctypedef fused Task:
    Labelled
    Aggregation
    Moving
    Propagation
include "pcgraph/core/_parallel.pxi"
