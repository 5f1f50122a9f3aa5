"""The step between counting and placing, in a parallel counting sort."""

from pcgraph.core._types import Offsets


def first_positions(counts: Offsets) -> Offsets:
    """Turn counts[task, bucket] into where each starts, if they lie by bucket and then by task."""
    return counts.T.cumsum().reshape(counts.T.shape).T - counts
