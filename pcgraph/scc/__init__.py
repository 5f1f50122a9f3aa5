"""Strongly connected components."""

from pcgraph.scc._components import strong_components

__all__ = ["strong_components"]
