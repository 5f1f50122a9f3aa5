"""Start quickly when pcgraph is the whole program. In anyone else's, nothing is touched."""

import gc
import os
import resource
import sys


def is_being_run() -> bool:
    """Whether Python is importing the package on its way to `python -m pcgraph...`."""
    if sys.argv[:1] != ["-m"] or len(sys.orig_argv) <= len(sys.argv):
        return False
    return sys.orig_argv[-len(sys.argv)].removeprefix("-m").partition(".")[0] == "pcgraph"


def claim_process() -> None:
    # No command uses BLAS, whose threads would spin on our cores from the import of NumPy on.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Arrow's own allocator reserves a gigabyte at once, which can be all that a cap leaves.
    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    gc.set_threshold(100_000)  # Imports make many objects, and no garbage.
