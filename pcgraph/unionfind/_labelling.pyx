"""The kernels of labelling, compiled as one module."""

include "pcgraph/unionfind/_aliases.pxi"
include "pcgraph/unionfind/_labels.pxi"

ctypedef fused Task:
    Uniting
    Labelling
include "pcgraph/core/_parallel.pxi"
