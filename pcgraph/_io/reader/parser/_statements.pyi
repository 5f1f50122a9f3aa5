from pcgraph._io.reader.parser._parser import Parser
from pcgraph._io.reader.parser._sections import Interactions, Settings
from pcgraph._io.reader.parser._sink import Sink

class TripleParser(Parser): ...

class InteractionParser(Parser):
    def __init__(self, sink: Sink, settings: Settings, section: Interactions) -> None: ...
