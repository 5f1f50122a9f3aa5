"""The diameter, and the distribution of the lengths of shortest paths."""

from pcgraph.diameter._diameter import diameter
from pcgraph.diameter._lengths import PathLengths, path_lengths

__all__ = ["PathLengths", "diameter", "path_lengths"]
