"""Where a user's Cython code finds the declarations that pcgraph ships."""

from pathlib import Path


def get_include() -> str:
    """Return the folder to give Cython and the C compiler, to build a frontier algorithm.

    Returns
    -------
    str
        A path for `include_path` and `include_dirs`, as docs/extending.md shows.

    Examples
    --------
    >>> import os, pcgraph
    >>> os.path.exists(os.path.join(pcgraph.get_include(), "pcgraph/graph/advance.pxi"))
    True
    """
    return str(Path(__file__).absolute().parents[2])
