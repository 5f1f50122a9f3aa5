from pcgraph._io.reader.parser._parser import Parser
from pcgraph._io.reader.parser._sections import Settings
from pcgraph._io.reader.parser._sink import Sink
from pcgraph.core._types import Floats

class NumberParser(Parser):
    def __init__(
        self, sink: Sink, settings: Settings, per_line: int, delimiter: bytes | None
    ) -> None: ...
    def numbers(self) -> Floats: ...
