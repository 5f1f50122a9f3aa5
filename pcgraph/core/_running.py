"""What surrounds every job that reads a graph."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import Any

from pcgraph.core._errors import hearing, refuse_warning
from pcgraph.core._memory import limited_memory
from pcgraph.core._report import reporting


@contextmanager
def running(progress: bool, options: Mapping[str, Any]) -> Iterator[None]:
    """Run a job with its progress bars, its `memory_limit` and its `strict`."""
    with (
        hearing(refuse_warning) if options.get("strict") else nullcontext(),
        reporting(progress),
        limited_memory(options.get("memory_limit")),
    ):
        yield
