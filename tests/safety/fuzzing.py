"""What must hold for any bytes. scripts/fuzz and the tests both call `check`.

An input's first byte picks a parser with its options, its second the sizes of windows and chunks,
and the rest is the file.
"""

import contextlib
import io
import json
import tempfile
import warnings
from typing import NamedTuple

import numpy as np
import pytest
from safety.plain_reading import Malformed, Unsettled, read_plainly

import pcgraph
from pcgraph.core import _memory
from pcgraph.core._errors import InputError, UsageError
from pcgraph.core._simd import available_kernels
from pcgraph.formats._detect import FORMATS
from pcgraph.life import read_pattern
from pcgraph.puzzle._boards import read_boards
from pcgraph.reader import _feed
from pcgraph.reader.sources._text import StreamedText
from pcgraph.reader.tokenizer._tokens import PADDING
from support import ROOT, SAMPLES

MEMORY_CAP = 32 << 20
SEED_BYTES = 1500
BAD_TEXT = ("expected a number, found", "the row has", "found a carriage return")
BAD_VALUE = ("expected an offset", "offsets must", "expected a vertex from", "the weight")
TABLE = {"input_format": "edgelist", "header": False}
PINNED = [
    {**TABLE, "delimiter": delimiter, "columns": columns, "weighted": "3" in columns}
    for delimiter in " ,\t"
    for columns in ("1,2", "1,2,3")
] + [{"input_format": "adjlist", "weighted": False}]
TARGETS = [
    {},
    {"weighted": True},
    {"ids": "int", "undirected": True},
    {"ids": "text", "num_vertices": 3},
    {"header": True},
    {"columns": "2,1"},
    *PINNED,
    *({"input_format": name} for name in FORMATS),
    "life",
    "puzzle",
]
TABLES = [
    b'1 2 3\n40 500 0.25\r\n12345678 123456789 1e3\n\n"a b" -7 inf\n18446744073709551615 0 1_0\n',
    b'1,"two\n3,4",5\n"say ""hi""", b ,6.5\r\n,,\n7,8,9,10\n',
    b"1\t2\t3\n4\t\xc2\xa05\t6\nann lee\tbob\t-1\n",
    b"Source;Target;Type;Weight\n1;2;Undirected;1,5\nSource;Target;Type;Weight\n3;1;Directed;2\n",
    b"# note\n1 2 {'weight': 7}\n2.0 3e0 {'weight': np.float64(2.5)} \n#tag x {}\n",
]
LONGER_THAN_A_PIECE = b"1 " + b"x" * 8200 + b"\n" + b"2 " * 4200 + b"\n3 4\n"
BOARDS = b"1 2 0 3 4 5 6 7 8 # easy\n\n4,1,2,3,0,5,6,7,8,9,10,11,12,13,14,15\n"


def encode(target, data, cuts=0x25):
    return bytes([TARGETS.index(target), cuts]) + data


def seeds():
    """Return inputs made of our own samples and cases."""
    graphs = [path.read_bytes() for path in sorted(SAMPLES.iterdir()) if path.suffix != ".md"]
    for case in json.loads((ROOT / "tests/input-cases.json").read_text()):
        graphs += [text.encode() for text in case["files"].values() if isinstance(text, str)]
    patterns = [path.read_bytes() for path in sorted((ROOT / "sample_patterns").iterdir())]
    patterns.append(b"#Life 1.05\n#P -1 -1\n.*.\n#P 4 0\n**\n")
    return [
        *(encode({}, graph[:SEED_BYTES]) for graph in graphs + TABLES + SMALL_FILES),
        *(encode(options, table) for options in PINNED for table in TABLES[:3]),
        *(encode("life", pattern) for pattern in patterns),
        encode("puzzle", BOARDS),
        *(encode(options, LONGER_THAN_A_PIECE) for options in (PINNED[0], PINNED[-1])),
    ]


SMALL_FILES = [
    b"CSR\n3\n3\n0 1 2\n1\n2 0\n",
    b"%%MatrixMarket matrix coordinate real skew-symmetric\n3 3 2\n2 1 1.5\n3 1 -2\n",
    b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1.5\n2\n",
    b"%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 3\n2 1\n",
    b"% bip posweighted\n% 2 2 2\n1 1 4\n2 1 5\n",
    b"% note\n3 2 011\n5 2 7\n6 1 7 3 8\n% note\n4 2 8\n",
    b"c note\np sp 3 2\na 1 2 5\nc note\na 2 3 6\n",
    b"p edge 3 3\nn 1 4\ne 1 2\ne 2 1\ne 2 3\n",
    b"WeightedAdjacencyGraph\n3\n2\n0\n1\n2\n1\n2\n7\n8\n",
    b"EdgeArray\n0 1\n1 2\n",
    b"# GMT\na b c # note\nb\n",
    b'*Vertices 3\n1 "a"\n2 "b c"\n3 d\n*Arcs\n1 2 5\n*Edgeslist\n2 1 3\n*Matrix\n'
    + b"0 1 0\n" * 3,
    b"3\n0 1 2\n0 0 1.5\n4 0 0\n",
]


def check(fuzzed):
    """Raise AssertionError if two readings differ. Only our own errors may come from a parser."""
    if len(fuzzed) < 2:
        return
    target, cuts, data = TARGETS[fuzzed[0] % len(TARGETS)], fuzzed[1], fuzzed[2:]
    with pytest.MonkeyPatch.context() as patch, contextlib.suppress(MemoryError):
        patch.setattr(_memory, "available_memory", lambda: MEMORY_CAP)
        if target == "puzzle":
            _outcome(lambda: read_boards(io.BytesIO(data), "boards", "blank-first"))
        elif target == "life":
            _assert_same(*(_outcome(_read_life, data, threads) for threads in (1, 3)))
        else:
            _check_graph(patch, data, target, cuts)


def _check_graph(patch, data, options, cuts):
    patch.setenv("PCGRAPH_SIMD", "portable")
    with tempfile.NamedTemporaryFile(buffering=0) as file:
        file.write(data)
        whole = _outcome(_read_graph, file.name, 1, options)
    if options in PINNED:
        _check_plainly(data, options, whole[0])
    patch.setenv("PCGRAPH_SIMD", available_kernels()[-1])
    patch.setattr(StreamedText, "window_bytes", max(4 << (cuts >> 4), len(data) // 16))
    patch.setattr(_feed, "CHUNK_BYTES", 1 << (cuts & 15))
    patch.setattr(StreamedText, "view", _tight_view)
    stream = io.BytesIO(data)
    stream.name = file.name
    threads = 1 if len(data) % 4 else 3  # Waking threads costs more than the reading does.
    cut = _outcome(_read_graph, stream, threads, options)
    if not _are_two_faults_among_numbers(whole[0], cut[0]):
        _assert_same(whole, cut)


def _are_two_faults_among_numbers(whole, cut):
    """Matrices and Ligra files have a whole window put to one check after another, so a small
    window may show a bad value where a large one shows another fault further down."""
    return (
        isinstance(whole, Refusal)
        and isinstance(cut, Refusal)
        and whole.reason.startswith(BAD_TEXT + BAD_VALUE)
        and cut.reason.startswith(BAD_VALUE)
        and 0 < (cut.line or 0) <= whole.line
    )


def _check_plainly(data, options, found):
    is_list = "delimiter" not in options
    try:
        expected = read_plainly(data, options.get("delimiter"), options["weighted"], is_list)
    except Unsettled:
        return
    except Malformed:
        assert isinstance(found, Refusal), found
        return
    assert not isinstance(found, Refusal), found
    _assert_same(expected, (set(found["ids"]), found["edges"]))


class Refusal(NamedTuple):
    """One of our own errors."""

    reason: str
    line: int | None


def _outcome(read, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        warnings.simplefilter("always", pcgraph.GraphWarning)
        try:
            return read(*arguments), sorted(str(warning.message) for warning in caught)
        except pcgraph.GraphFormatError as error:
            return Refusal(error.reason, error.line), []
        except (InputError, UsageError) as error:
            return Refusal(str(error), None), []


def _read_graph(source, threads, options):
    graph = pcgraph.read_graph(source, layout="coo", threads=threads, **options)
    if graph.num_vertices > 1 << 14:
        raise MemoryError  # A header that only claims more vertices shows nothing new.
    ids = list(map(str, graph.ids.tolist()))
    columns = [[ids[v] for v in ends.tolist()] for ends in (graph._sources, graph._neighbours)]
    if graph.weighted:
        columns.append(map(repr, graph._weights.tolist()))
    return {
        "ids": ids,
        "edges": list(zip(*columns, strict=True)),
        "facts": (graph.ids.dtype, graph.num_edges, graph.directed, str(graph._weight_fault)),
    }


def _read_life(data, threads):
    pattern = read_pattern(io.BytesIO(data), threads=threads)
    return pattern.rule, pattern.board.shape, np.packbits(pattern.board).tobytes()


def _tight_view(text, size, view=StreamedText.view):
    """Copy the view to a block with only the promised padding, so that ASan sees any overrun."""
    roomy = view(text, size)
    block = np.full(len(roomy) + PADDING, ord("7"), np.uint8).data
    block[: len(roomy)] = roomy
    return block[: len(roomy)]


def _assert_same(first, second):
    assert first == second, f"\n{first!r:.600}\n{second!r:.600}"
