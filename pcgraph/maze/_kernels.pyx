"""The kernels of mazes, compiled as one module."""

include "pcgraph/maze/_bands.pxi"
include "pcgraph/maze/_paint.pxi"
include "pcgraph/maze/_racing.pxi"
include "pcgraph/maze/_tiles.pxi"
include "pcgraph/maze/_wilson.pxi"

ctypedef fused Task:
    Band
    Tiling
    Walker
    PaintingPointer
    ShufflePointer
include "pcgraph/core/_parallel.pxi"
