"""Find how deep in the graph each vertex lies: its core number."""

from pcgraph.kcore._cores import Cores, core_numbers

__all__ = ["Cores", "core_numbers"]
