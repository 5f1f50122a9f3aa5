from pcgraph._io.reader.parser._parser import Parser
from pcgraph._io.reader.parser._sections import Rows, Settings
from pcgraph._io.reader.parser._sink import Sink

class RowParser(Parser):
    def __init__(self, sink: Sink, settings: Settings, section: Rows) -> None: ...
