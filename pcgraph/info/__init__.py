"""A first look at a graph, from one pass over its edges."""

from pcgraph.info._describe import Description, describe

__all__ = ["Description", "describe"]
