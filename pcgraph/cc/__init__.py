"""Connected components, of a file as it is read or of a graph in memory."""

from pcgraph.cc._components import connected_components
from pcgraph.cc._result import Components
from pcgraph.cc._thresholds import components_at

__all__ = ["Components", "components_at", "connected_components"]
