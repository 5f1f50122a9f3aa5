"""Find the files that a job reads, so that no output replaces one, however either was named."""

import contextlib
import os
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from pcgraph._io.reader.sources._parts import bundle_of, path_of
from pcgraph.core._errors import InputError, muted


def is_input(identity: Hashable, sources: Iterable[object], member: str | None) -> bool:
    return any(identity_of(file) == identity for x in sources for file in _files_in(x, member))


def identity_of(file: Any) -> Hashable:
    """Return what a path or an open file shares with every other name for it."""
    with contextlib.suppress(OSError, ValueError, AttributeError):
        if isinstance(file, str | os.PathLike):
            status = os.stat(0 if file == "-" else file)
        else:
            status = os.fstat(file.fileno())
        return status.st_dev, status.st_ino
    return getattr(file, "identity", None) if hasattr(file, "read") else None


def _files_in(source: Any, member: str | None) -> Iterator[Any]:
    if type(source).__module__.startswith("pyarrow."):
        yield from getattr(source, "files", ())  # Those of a dataset.
    if path_of(source) is None:
        yield source
        return
    try:
        with muted():  # The reader will say it all, as it will any fault.
            found = bundle_of(source, member)
    except (InputError, FileNotFoundError):
        if member is not None:  # It is not meant for this source, but for the graph.
            yield from _files_in(source, None)
        return
    if found is None:
        yield source
    else:
        yield from (part.file for part in found[0].parts)
        yield from (found[0].vertices, found[0].properties)
