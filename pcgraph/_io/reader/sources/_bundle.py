"""What holds files, and the graph's files that it turns out to hold."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import IO, Any, NamedTuple, TypeAlias

from pcgraph._io.reader.sources._compression import Expansion
from pcgraph._io.reader.sources._streams import Blocks, spooled
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._text import printable

Partition: TypeAlias = tuple[tuple[str, str | None], ...]

MOST_MEMBERS = 100_000
SMALL_PART = 4 << 20  # Unpacked. Such parts are read several at a time.
HEAD_BYTES = 1 << 13  # Of a member, to judge it by.


class Member:
    """A file in an archive, not yet opened. `name` is for messages, and `path` is its own."""

    def __init__(
        self, name: str, path: str, blocks: Callable[[], Blocks], expansion: Expansion
    ) -> None:
        self.name, self.path, self.blocks, self.expansion = name, path, blocks, expansion


class Part(NamedTuple):
    file: Any  # A path, a Member, a binary file or a table in memory.
    partition: Partition = ()  # The `key=value` folders that it lies in, outermost first.


class Bundle(NamedTuple):
    parts: list[Part]
    vertices: Any = None  # Graphalytics lists them apart, and says if edges have direction.
    is_undirected: bool = False
    properties: Any = None  # The file that says so.


class Container(ABC):
    """A folder or an archive: files by their paths in it, which a subclass `add`s."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.sizes: dict[str, int] = {}
        self.specials: list[str] = []  # Links that are not followed, pipes and devices.

    @abstractmethod
    def blocks_of(self, name: str) -> Blocks: ...

    @abstractmethod
    def file(self, name: str) -> Any:
        """Return what `open_text` takes."""

    def head_of(self, name: str) -> bytes:
        with contextlib.closing(self.blocks_of(name)) as blocks:
            return next(filter(None, blocks), b"")[:HEAD_BYTES]

    def seekable(self, name: str) -> IO[bytes]:
        return spooled(self.blocks_of(name))

    def add(self, name: str, size: int) -> None:
        if len(self.sizes) >= MOST_MEMBERS:
            raise self.error(f"it holds more than the limit of {MOST_MEMBERS:,} files")
        if name in self.sizes:
            raise self.error(f"it holds {printable(name)} twice")
        self.sizes[name] = size

    def advice(self, wildcards: str) -> str:
        """Say how to name all its files that match."""
        return option("member", printable(wildcards))

    def error(self, reason: str) -> GraphFormatError:
        return GraphFormatError(reason, self.name)
