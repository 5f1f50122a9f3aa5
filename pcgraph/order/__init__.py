"""Put the vertices of a directed graph in an order that every edge follows."""

from pcgraph.order._order import TopologicalOrder, topological_order

__all__ = ["TopologicalOrder", "topological_order"]
