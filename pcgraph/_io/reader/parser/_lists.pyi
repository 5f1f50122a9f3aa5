from pcgraph._io.reader.parser._parser import Parser
from pcgraph._io.reader.parser._sections import Lists, Settings
from pcgraph._io.reader.parser._sink import Sink

class ListParser(Parser):
    def __init__(self, sink: Sink, settings: Settings, section: Lists) -> None: ...
