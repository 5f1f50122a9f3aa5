"""Find communities: groups of vertices with many edges inside and few between."""

from pcgraph.communities._communities import Communities, communities
from pcgraph.communities._modularity import modularity

__all__ = ["Communities", "communities", "modularity"]
