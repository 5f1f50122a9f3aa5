from pcgraph.core._types import Array
from pcgraph.core.relax import Relax
from pcgraph.life._rules import Rule

def pack(flags: Array, words: Array, threads: int) -> None: ...
def unpack(words: Array, flags: Array, threads: int) -> None: ...
def scatter(
    words: Array, width: int, seed: int, density: float, threads: int, first_row: int = 0
) -> None: ...

class Generation(Relax):
    def __init__(self, rule: Rule, before: Array, after: Array) -> None: ...

class RunLengths:
    width: int
    height: int
    fault: int | None
    def __init__(self, body: bytes, threads: int) -> None: ...
    def draw(self, words: Array, left: int, top: int) -> None: ...

class RunEncoder:
    def encode(self, words: Array) -> memoryview: ...

GENERATIONS_PER_PASS: int

class Stepper:
    def __init__(self, rule: Rule, width: int, threads: int) -> None: ...
    def advance(
        self, source: Array, target: Array, generations: int, start: int, stop: int
    ) -> None: ...
