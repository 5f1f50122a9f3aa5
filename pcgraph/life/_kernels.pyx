"""The kernels of Life, compiled as one module."""

include "pcgraph/life/_cells.pxi"
include "pcgraph/life/_neighbours.pxi"
include "pcgraph/life/_rle.pxi"
include "pcgraph/life/_stepper.pxi"

ctypedef fused Task:
    RunLengths
    Stepper
    CellsPointer
include "pcgraph/core/_parallel.pxi"
