"""Betweenness centrality, of vertices and of edges."""

from pcgraph.betweenness._betweenness import Betweenness, betweenness
from pcgraph.betweenness._edges import EdgeBetweenness, edge_betweenness

__all__ = ["Betweenness", "EdgeBetweenness", "betweenness", "edge_betweenness"]
