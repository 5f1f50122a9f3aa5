"""Count triangles, and measure clustering."""

from pcgraph.triangles._triangles import Triangles, triangles

__all__ = ["Triangles", "triangles"]
