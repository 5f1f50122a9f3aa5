"""From rows to clusters: records that share a value of any key belong together."""

from pcgraph.link._link import link

__all__ = ["link"]
