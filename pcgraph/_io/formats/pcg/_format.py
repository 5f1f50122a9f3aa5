"""The .pcg format as the driver knows it. A lone plain file is mapped instead (graph/_pcg.py)."""

from typing import IO

import numpy as np

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats._writer import Adjacency, Writer
from pcgraph._io.formats.pcg._file import PcgFile
from pcgraph._io.formats.pcg._header import MAGIC
from pcgraph._io.formats.pcg._writing import write_pcg
from pcgraph._io.reader._sections import Arrays, LoneVertices, Sections, VertexNames
from pcgraph._io.reader.parser._sink import Direction
from pcgraph._io.reader.sources._text import MappedText, Text
from pcgraph.core._memory import require_memory
from pcgraph.core._threads import resolve_threads
from pcgraph.ids._texts import TextIds

ARCS_AT_ONCE = 1 << 20


class Pcg(Format):
    is_binary = True

    @staticmethod
    def matches(head: Head) -> bool:
        return head.data.startswith(MAGIC[:4])

    def read_header(self, request: Request) -> None:
        self._file = PcgFile(_all_bytes(self.text), self.text.name)
        self.summary = "pcgraph .pcg"
        self.has_weights = self._file.header.weighted

    def sections(self) -> Sections[int]:
        header = self._file.header
        rows, ids = self._file.whole(resolve_threads(self.text.threads))
        ids = np.arange(header.num_vertices) if ids is None else ids
        if isinstance(ids, TextIds):
            yield VertexNames(range(len(ids)), ids, is_text=True)
        else:
            yield LoneVertices(ids)
        direction = Direction.ONE_WAY if header.directed else Direction.BOTH_WAYS
        for start in range(0, max(1, header.num_arcs), ARCS_AT_ONCE):
            stop = min(start + ARCS_AT_ONCE, header.num_arcs)
            tails, heads, weights = rows.arcs_between(start, stop)
            if not header.directed:
                is_first = tails <= heads
                tails, heads = tails[is_first], heads[is_first]
                weights = None if weights is None else weights[is_first]
            src, dst = (tails, heads) if isinstance(ids, TextIds) else (ids[tails], ids[heads])
            yield Arrays(src, dst, weights, direction)
        return header.num_edges


def _all_bytes(text: Text) -> memoryview:
    if isinstance(text, MappedText):
        return text.view(text.size)
    data = bytearray()
    for block in text.blocks():
        require_memory(len(data) // 8 + len(block), f"unpacking {text.name}")
        data += block
    return memoryview(data)


def _write(stream: IO[bytes], graph: Adjacency, threads: int) -> None:
    write_pcg(
        stream,
        graph.offsets,
        [graph.neighbours],
        None if graph.weights is None else [graph.weights],
        ids=graph.ids,
        num_edges=graph.num_edges,
        directed=graph.directed,
        threads=threads,
    )


PCG = Writer(
    "pcg", write_lists=_write, layout="csr", first_id=None, undirected="any", is_binary=True
)
