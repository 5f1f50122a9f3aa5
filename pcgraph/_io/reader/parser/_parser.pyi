from pcgraph._io.reader.parser._sections import Settings
from pcgraph._io.reader.parser._sink import Sink

class Parser:
    reads_weights: bool
    needs_weights: bool
    has_text: bool
    detail: int
    def __init__(self, sink: Sink, settings: Settings) -> None: ...
    @property
    def tally(self) -> tuple[int, int, int, int, int]: ...
    def parse_window(
        self, window: memoryview, is_last: bool, chunk_bytes: int
    ) -> tuple[int, dict[int, tuple[int, int]]]: ...
