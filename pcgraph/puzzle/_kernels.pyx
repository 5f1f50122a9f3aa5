"""The kernels of the sliding puzzle, compiled as one module."""

include "pcgraph/puzzle/_database.pxi"
include "pcgraph/puzzle/_tiles.pxi"

ctypedef Builder Task
include "pcgraph/core/_parallel.pxi"
