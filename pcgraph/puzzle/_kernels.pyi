from collections.abc import Iterable, Sequence

from pcgraph._engines.search._problem import Problem
from pcgraph.core._types import Array
from pcgraph.puzzle._patterns import Group

def build_table(tiles: tuple[int, ...], side: int, threads: int) -> Array: ...

class Tiles(Problem):
    def __init__(self, tile_at: dict[int, int], side: int, turned: bool) -> None: ...
    @property
    def estimate(self) -> int: ...

class ManhattanTiles(Tiles): ...

class PatternTiles(Tiles):
    def __init__(
        self, tile_at: dict[int, int], side: int, turned: bool, groups: Sequence[Group]
    ) -> None: ...

def spell(choices: Iterable[int]) -> str: ...
