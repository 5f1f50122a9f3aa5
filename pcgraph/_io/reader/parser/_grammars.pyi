from pcgraph._io.reader.parser._parser import Parser
from pcgraph._io.reader.parser._sections import Interactions, Lists, Settings
from pcgraph._io.reader.parser._sink import Sink
from pcgraph.core._types import Floats

class ListParser(Parser):
    def __init__(self, sink: Sink, settings: Settings, section: Lists) -> None: ...

class NumberParser(Parser):
    def __init__(
        self, sink: Sink, settings: Settings, per_line: int, delimiter: bytes | None
    ) -> None: ...
    def numbers(self) -> Floats: ...

class TripleParser(Parser): ...

class InteractionParser(Parser):
    def __init__(self, sink: Sink, settings: Settings, section: Interactions) -> None: ...
