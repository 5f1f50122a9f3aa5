"""The kernels of the search for cliques, compiled as one module."""

include "pcgraph/clique/_ordering.pxi"
include "pcgraph/clique/_branching.pxi"
