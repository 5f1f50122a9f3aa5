"""Distances from many sources to many targets."""

from pcgraph.distances._matrix import DistanceMatrix, distance_matrix

__all__ = ["DistanceMatrix", "distance_matrix"]
