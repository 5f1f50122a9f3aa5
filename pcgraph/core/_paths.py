"""What a file's name says of its content."""

import os

from pcgraph.core._types import PathLike

COMPRESSED = (".gz", ".zst", ".bz2", ".xz")


def extension_of(path: PathLike) -> str:
    """Return the extension that names the content: `.csv` for `ranks.CSV.gz`."""
    name = os.fspath(path).rpartition("/")[2].lower().lstrip(".")
    name = name.rpartition(".")[0] if name.endswith(COMPRESSED) else name
    return name[name.rfind(".") :] if "." in name else ""
