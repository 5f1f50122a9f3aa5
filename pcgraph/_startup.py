"""Start quickly when pcgraph is the whole program. In anyone else's, nothing is touched."""

import atexit
import contextlib
import gc
import os
import resource
import sys
from typing import NoReturn


def is_being_run() -> bool:
    """Whether Python is importing the package on its way to `python -m pcgraph...`."""
    if sys.argv[:1] != ["-m"] or len(sys.orig_argv) <= len(sys.argv):
        return False
    return sys.orig_argv[-len(sys.argv)].removeprefix("-m").partition(".")[0] == "pcgraph"


def leave(status: int) -> NoReturn:
    """Exit without taking the interpreter apart, which costs a small job a tenth of its time."""
    main = sys.modules["__main__"]
    name = main.__spec__.name if main.__spec__ else os.path.basename(getattr(main, "__file__", ""))
    is_watched = sys.gettrace() or sys.getprofile() or sys.flags.inspect or sys.flags.dev_mode
    # MPI is finalized only after the interpreter.
    if name.partition(".")[0] == "pcgraph" and not (is_watched or "mpi4py.MPI" in sys.modules):
        atexit._run_exitfuncs()
        with contextlib.suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status)
    gc.freeze()  # Spares the exit a collection.
    sys.exit(status)


def claim_process() -> None:
    # No command uses BLAS, whose threads would spin on our cores from the import of NumPy on.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Arrow's own allocator reserves a gigabyte at once, which can be all that a cap leaves.
    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    gc.set_threshold(100_000)  # Imports make many objects, and no garbage.
