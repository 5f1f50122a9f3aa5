"""The kernels of components, compiled as one module."""

include "pcgraph/cc/_afforest.pxi"
include "pcgraph/cc/_propagation.pxi"
include "pcgraph/cc/_selection.pxi"
include "pcgraph/cc/_leaders.pxi"

ctypedef fused Task:
    Giant
    Propagation
    Shortlisting
include "pcgraph/core/_parallel.pxi"
