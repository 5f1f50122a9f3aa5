"""Closeness and harmonic centrality."""

from pcgraph.closeness._closeness import Closeness, closeness

__all__ = ["Closeness", "closeness"]
