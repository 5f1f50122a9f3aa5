"""Shortest paths from one or more sources."""

from pcgraph.sssp._paths import shortest_paths
from pcgraph.sssp._result import ShortestPaths

__all__ = ["ShortestPaths", "shortest_paths"]
