"""From a graph's text file to an answer, at close to the speed of reading the file."""

import importlib
import sys
from types import ModuleType
from typing import TYPE_CHECKING

from pcgraph import _checkout, _jobs, _startup

__version__ = "0.3.0"
__path__ = [_checkout.find_built_package(__path__[0])]
if _startup.is_being_run():  # `-m pcgraph.cc` imports the job, and so NumPy, before its `main`.
    _startup.claim_process()

# Names load on first use, so a command pays only for the job that it runs.
_HOMES = {
    "GraphFormatError": "core._errors",
    "GraphWarning": "core._errors",
    "EdgeBatch": "graph._callbacks",
    "edgemap": "graph._callbacks",
    "read_edges": "graph._callbacks",
    "Graph": "graph._graph",
    "read_graph": "graph._inputs",
    "VertexSubset": "graph.traversal",
    "get_include": "core._include",
    "DisjointSet": "unionfind",
    **{name: package for package, job in _jobs.JOBS.items() for name in job.names.split()},
}
_PACKAGES = [package for package, job in _jobs.JOBS.items() if not job.names]
__all__ = [*_HOMES, *_PACKAGES]

if TYPE_CHECKING:
    from pcgraph import generate as generate
    from pcgraph import life as life
    from pcgraph import maze as maze
    from pcgraph import puzzle as puzzle
    from pcgraph.betweenness import Betweenness as Betweenness
    from pcgraph.betweenness import EdgeBetweenness as EdgeBetweenness
    from pcgraph.betweenness import betweenness as betweenness
    from pcgraph.betweenness import edge_betweenness as edge_betweenness
    from pcgraph.bridges import Bridges as Bridges
    from pcgraph.bridges import bridges as bridges
    from pcgraph.cc import Components as Components
    from pcgraph.cc import components_at as components_at
    from pcgraph.cc import connected_components as connected_components
    from pcgraph.clique import Clique as Clique
    from pcgraph.clique import max_clique as max_clique
    from pcgraph.closeness import Closeness as Closeness
    from pcgraph.closeness import closeness as closeness
    from pcgraph.communities import Communities as Communities
    from pcgraph.communities import communities as communities
    from pcgraph.communities import modularity as modularity
    from pcgraph.convert import write_graph as write_graph
    from pcgraph.core._errors import GraphFormatError as GraphFormatError
    from pcgraph.core._errors import GraphWarning as GraphWarning
    from pcgraph.core._include import get_include as get_include
    from pcgraph.diameter import PathLengths as PathLengths
    from pcgraph.diameter import diameter as diameter
    from pcgraph.diameter import path_lengths as path_lengths
    from pcgraph.distances import DistanceMatrix as DistanceMatrix
    from pcgraph.distances import distance_matrix as distance_matrix
    from pcgraph.eigenvector import Eigenvector as Eigenvector
    from pcgraph.eigenvector import eigenvector as eigenvector
    from pcgraph.forest import spanning_forest as spanning_forest
    from pcgraph.graph._callbacks import EdgeBatch as EdgeBatch
    from pcgraph.graph._callbacks import edgemap as edgemap
    from pcgraph.graph._callbacks import read_edges as read_edges
    from pcgraph.graph._graph import Graph as Graph
    from pcgraph.graph._inputs import read_graph as read_graph
    from pcgraph.graph.traversal import VertexSubset as VertexSubset
    from pcgraph.info import Description as Description
    from pcgraph.info import describe as describe
    from pcgraph.kcore import Cores as Cores
    from pcgraph.kcore import core_numbers as core_numbers
    from pcgraph.link import link as link
    from pcgraph.order import TopologicalOrder as TopologicalOrder
    from pcgraph.order import topological_order as topological_order
    from pcgraph.pagerank import PageRank as PageRank
    from pcgraph.pagerank import pagerank as pagerank
    from pcgraph.scc import strong_components as strong_components
    from pcgraph.sssp import ShortestPaths as ShortestPaths
    from pcgraph.sssp import shortest_paths as shortest_paths
    from pcgraph.triangles import Triangles as Triangles
    from pcgraph.triangles import triangles as triangles
    from pcgraph.unionfind import DisjointSet as DisjointSet


class _LazyPackage(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name in _PACKAGES:
            return importlib.import_module(f"pcgraph.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'pcgraph' has no attribute {name!r}")
        value = getattr(importlib.import_module(f"pcgraph.{_HOMES[name]}"), name)
        setattr(self, name, value)
        return value

    def __setattr__(self, name: str, value: object) -> None:
        # Importing the package pcgraph.pagerank must not hide the function of that name.
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*__all__, "__version__"]


sys.modules[__name__].__class__ = _LazyPackage
