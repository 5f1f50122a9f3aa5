"""Find the edges and the vertices whose loss would disconnect a graph."""

from pcgraph.bridges._bridges import Bridges, bridges

__all__ = ["Bridges", "bridges"]
