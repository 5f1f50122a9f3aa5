"""Eigenvector centrality."""

from pcgraph.eigenvector._eigenvector import Eigenvector, eigenvector

__all__ = ["Eigenvector", "eigenvector"]
