"""Find a minimum or maximum spanning forest."""

from pcgraph.forest._forest import spanning_forest

__all__ = ["spanning_forest"]
