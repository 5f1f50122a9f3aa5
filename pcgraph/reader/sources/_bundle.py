"""What an archive or a folder turns out to hold."""

from collections.abc import Callable
from typing import NamedTuple

from pcgraph.reader.sources._compression import Expansion
from pcgraph.reader.sources._streams import Blocks


class Member:
    """A file in an archive, not yet opened. `name` is for messages, and `path` is its own."""

    def __init__(
        self, name: str, path: str, blocks: Callable[[], Blocks], expansion: Expansion
    ) -> None:
        self.name, self.path, self.blocks, self.expansion = name, path, blocks, expansion


class Bundle(NamedTuple):
    parts: list[Member] | list[str]
    vertices: Member | str | None = None
    is_undirected: bool = False
