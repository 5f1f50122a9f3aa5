"""Betweenness centrality."""

from pcgraph.betweenness._betweenness import Betweenness, betweenness

__all__ = ["Betweenness", "betweenness"]
