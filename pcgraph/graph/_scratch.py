"""Fit jobs whose threads each need arrays as long as the graph."""

from pcgraph.core._memory import available_memory, require_memory
from pcgraph.core._report import detail

ALWAYS_FITS = 1 << 20  # Looking up the limits costs more than so small a job does.


def threads_that_fit(threads: int, bytes_each: int, purpose: str) -> int:
    """Return how many threads can have that much memory each, or refuse if not even one can."""
    require_memory(bytes_each, purpose)
    if threads * bytes_each <= ALWAYS_FITS or (available := available_memory()) is None:
        return max(threads, 1)
    if (fitting := max(available // bytes_each, 1)) < threads:
        detail(f"memory allows {fitting} of the {threads} threads")
    return min(threads, fitting)
