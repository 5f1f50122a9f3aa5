from enum import IntEnum

from pcgraph._io.reader.parser._id_rules import IdRules
from pcgraph.core._types import Vertices
from pcgraph.core.relax import Relax
from pcgraph.ids._table import IdTable

class Direction(IntEnum):
    ONE_WAY = ...
    BOTH_WAYS = ...
    SKEW = ...
    BY_ROW = ...
    LISTED_TWICE = ...

class Sink:
    table: IdTable
    relax: Relax
    threads: int
    both_directions: bool
    compares_weights: bool
    position: int
    rules: IdRules
    root_end: int
    def __init__(
        self,
        table: IdTable,
        relax: Relax,
        threads: int,
        both_directions: bool,
        compares_weights: bool,
        rules: IdRules = ...,
    ) -> None: ...
    def start_part(
        self, rules: IdRules, sides: tuple[int, int] = ..., root_end: int | None = None
    ) -> None: ...
    def make_room(self) -> None: ...
    def rename(self, codes: Vertices | None) -> None: ...
