from pcgraph._io.reader.parser._parser import Parser
from pcgraph._io.reader.parser._sections import Records, Settings
from pcgraph._io.reader.parser._sink import Sink

class RecordParser(Parser):
    def __init__(self, sink: Sink, settings: Settings, section: Records) -> None: ...
