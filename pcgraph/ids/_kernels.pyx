"""The kernels of columns of ids, compiled as one module."""

include "pcgraph/ids/_decoding.pxi"
include "pcgraph/ids/_ranks.pxi"
include "pcgraph/ids/_scatter.pxi"
include "pcgraph/ids/_packing.pxi"

ctypedef fused Task:
    Validating
    Ranking
    Scattering
    Taking
    Spelling
    Finding
include "pcgraph/core/_parallel.pxi"
