"""The kernels of shortest paths, but for delta-stepping, compiled as one module."""

include "pcgraph/sssp/_dense.pxi"
include "pcgraph/sssp/_dijkstra.pxi"
include "pcgraph/sssp/_tight.pxi"
include "pcgraph/sssp/_tree.pxi"

ctypedef fused Task:
    DenseSearch
    SurveyPointer
    Dijkstra
    Tightening
include "pcgraph/core/_parallel.pxi"
