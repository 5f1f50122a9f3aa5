"""Fuzz whole files: every format's detection, header and body, and patterns and puzzle boards."""

import io
import json
import re
import tarfile
import tempfile
import zipfile

import documents
import numpy as np
from safety.fuzzing import (
    Refusal,
    assert_same,
    counted,
    cut_finely,
    keep_whole,
    outcome,
    spelled_edges,
    tight_view,
)

import pcgraph
from pcgraph._io.formats._registry import FORMATS
from pcgraph._io.formats.pcg._checks import scan_blocks
from pcgraph._io.formats.pcg._header import BLOCK_BYTES, CHECKSUM_BYTES, END_MARK, MAGIC
from pcgraph._io.reader.sources._text import StreamedText
from pcgraph.graph._graph import arcs_of, weight_fault_of
from pcgraph.life import read_pattern
from pcgraph.puzzle._boards import read_boards
from support import ROOT, SAMPLES

SEED_BYTES = 1500
MOST_VERTICES = 1 << 14
LIBRARY_FAULT = r"the XML is damaged[^.]*|the zip data is corrupt[^(]*"
BAD_TEXT = ("expected a number, found", "the row has", "found a carriage return")
BAD_VALUE = ("expected an offset", "offsets must", "expected a vertex from", "the weight")
# None has the format detected, as it mostly is.
PARSERS = [*[None] * len(FORMATS), *FORMATS, "life", "puzzle"]
OPTIONS = [
    *[{}] * 4,
    {"weighted": True},
    {"weighted": False},
    {"ids": "int", "undirected": True},
    {"ids": "text", "num_vertices": 3},
    {"header": True},
    {"columns": "2,1"},
    {"columns": "1+2,3"},
    {"weight_column": "3"},
    {"bipartite": True},
    {"missing": ["", "NA", "0"]},
    {"fold_ids": True},
    {"quoting": "backslash"},
    {"id_attribute": "label"},
]
BOARDS = b"1 2 0 3 4 5 6 7 8 # easy\n\n4,1,2,3,0,5,6,7,8,9,10,11,12,13,14,15\n"
SMALL_FILES = [
    b"Source;Target;Type;Weight\n1;2;Undirected;1,5\nSource;Target;Type;Weight\n3;1;Directed;2\n",
    b"# note\n1 2 {'weight': 7}\n2.0 3e0 {'weight': np.float64(2.5)} \n#tag x {}\n",
    b"id,source,target,cost,reverse_cost\n1,1,2,1.5,-1\n2,2,3,2,4\n",
    b"| from | to |\n|---|---|\n| a | b |\n",
    b",a,b\na,0,1\nb,2,0\n",
    b"CSR\n3\n3\n0 1 2\n1\n2 0\n",
    b"%%MatrixMarket matrix coordinate real skew-symmetric\n3 3 2\n2 1 1.5\n3 1 -2\n",
    b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1.5\n2\n",
    b"%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 3\n2 1\n",
    b"% bip posweighted\n% 2 2 2\n1 1 4\n2 1 5\n",
    b"% note\n3 2 011\n5 2 7\n6 1 7 3 8\n% note\n4 2 8\n",
    b"c note\np sp 3 2\na 1 2 5\nc note\na 2 3 6\n",
    b"p edge 3 3\nn 1 4\ne 1 2\ne 2 1\ne 2 3\n",
    b"p tw 3 2\n1 2\nc note\n2 3\n",
    b"WeightedAdjacencyGraph\n3\n2\n0\n1\n2\n1\n2\n7\n8\n",
    b"EdgeArray\n0 1\n1 2\n",
    b"# GMT\na b c # note\nb\n",
    b'*Vertices 3\n1 "a"\n2 "b c"\n3 d\n*Arcs\n1 2 5\n*Edgeslist\n2 1 3\n*Matrix\n'
    + b"0 1 0\n" * 3,
    b"3\n0 1 2\n0 0 1.5\n4 0 0\n",
    b"a pp b c\nd\nb pd a\n",
    b'<http://a> <http://p> _:b .\n_:b <http://p> "x"@en .\n',
    b"DL N=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nLABELS:\nann,bob\nDATA:\n0 1\n2.5 0\n",
    b"dl n=3 format=edgelist1 labels embedded data:\na b 2\nb c\n",
    b"dl nr=2, nc=3, format=nodelist2\ndata:\n1 2 3\n2 1\n",
    b"<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n"
    b"~\tInit node\tTerm node\tCapacity\tLength\t;\n\t1\t2\t900\t5\t;\n",
    b'{"source": {"id": 1}, "target": {"id": "b"}, "weight": 2}\n{"source": {"id": 2}}\n',
    b'["from", "to"]\n["a", "b"]\n',
    b'[{"from": 1, "to": 2},\n {"from": 2, "to": 3}]\n',
    b'{"source": {"0": 1, "1": 2}, "target": {"1": 3, "0": 2}}',
    b'{"data": [[1, 2], [2, 3]], "index": [0, 1], "columns": ["from", "to"]}',
    b'{"adjacency": [[{"id": "b", "km": 2}], [{"id": "a", "km": 2}]], "nodes": ["a", "b"]}',
    b'{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"n1": "a", "n2": "b"}]}',
    b"digraph { node [label=x] a -> b [key=k, dir=both]; a -> b [key=k, weight=3] }",
    b"p ocr 1 1 1 1\n1\n2\n1 2\n",
    b"dl nr=2 nc=2 labels embedded data:\nx y\na 1 0\nb 1 1\n",
    *documents.SAMPLES.values(),
]


def encode(parser, data, cuts=0x25):
    return bytes([PARSERS.index(parser), 0, cuts]) + data


def seeds():
    """Return inputs made of our own samples and cases."""
    graphs = [path.read_bytes() for path in sorted(SAMPLES.iterdir()) if path.suffix != ".md"]
    for case in json.loads((ROOT / "tests/input-cases.json").read_text()):
        graphs += [text.encode() for text in case["files"].values() if isinstance(text, str)]
    patterns = [path.read_bytes() for path in sorted((ROOT / "sample_patterns").iterdir())]
    patterns.append(b"#Life 1.05\n#P -1 -1\n.*.\n#P 4 0\n**\n")
    return [
        *(encode(None, graph[:SEED_BYTES]) for graph in graphs + SMALL_FILES),
        *(encode(None, file) for file in _binary_files()),
        *(encode("life", pattern) for pattern in patterns),
        encode("puzzle", BOARDS),
    ]


def _binary_files():
    with tempfile.TemporaryDirectory() as folder:
        for text, undirected in (b"a b 1\nb c 2\n", True), (b"1 5\n5 7\n", False):
            graph = pcgraph.read_graph(io.BytesIO(text), undirected=undirected)
            pcgraph.write_graph(graph, f"{folder}/graph.pcg")
            with open(f"{folder}/graph.pcg", "rb") as file:
                yield file.read()
    with zipfile.ZipFile(zipped := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("edges.txt"), "1 2\n")
    yield zipped.getvalue()
    member = tarfile.TarInfo("edges.txt")
    member.size = 4
    yield member.tobuf() + b"1 2\n".ljust(3 * tarfile.BLOCKSIZE, b"\0")


@counted
def check(patch, choice, options, cuts, data):
    parser = PARSERS[choice % len(PARSERS)]
    if parser == "puzzle":
        outcome(lambda: read_boards(io.BytesIO(data), "boards", "blank-first"))
    elif parser == "life":
        assert_same(*(outcome(_read_life, data, threads) for threads in (1, 3)))
    else:
        options = {"input_format": parser, **OPTIONS[options % len(OPTIONS)]}
        _check_graph(patch, _with_checksum(data), options, cuts)


def _with_checksum(data):
    """Mend a .pcg file's checksum, or no mutation would reach the checks behind it."""
    size = len(data) - CHECKSUM_BYTES - len(END_MARK)
    if not data.startswith(MAGIC) or size <= 0 or size % 64:
        return data
    words = np.frombuffer(data[:size], np.uint32).copy()
    return data[:size] + scan_blocks(words, BLOCK_BYTES // 4, 1)[0].tobytes() + END_MARK


def _check_graph(patch, data, options, cuts):
    keep_whole(patch, 1 << 16)
    with tempfile.NamedTemporaryFile(buffering=0) as file:
        file.write(data)
        whole = outcome(_read_graph, file.name, 1, options)
    threads = cut_finely(patch, cuts, len(data))
    patch.setattr(StreamedText, "view", tight_view)
    stream = io.BytesIO(data)
    stream.name = file.name
    cut = outcome(_read_graph, stream, threads, options)
    if not _are_two_faults_among_numbers(whole[0], cut[0]):
        assert_same(*map(_without_detail, (whole, cut)))


def _without_detail(found):
    """What is added to a library's complaint depends on how much it was given at once."""
    refusal, warned = found
    if isinstance(refusal, Refusal) and (start := re.match(LIBRARY_FAULT, refusal.reason)):
        return refusal._replace(reason=start[0]), warned
    return found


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


def _read_graph(source, threads, options):
    graph = pcgraph.read_graph(source, layout="coo", threads=threads, **options)
    if graph.num_vertices > MOST_VERTICES:
        raise MemoryError  # A header that only claims more vertices shows nothing new.
    arcs, ids = arcs_of(graph), list(map(str, graph.ids.tolist()))
    facts = graph.ids.dtype, graph.num_edges, graph.directed, str(weight_fault_of(graph))
    return {"ids": ids, "edges": spelled_edges(ids, *arcs.ends(), arcs.weights), "facts": facts}


def _read_life(data, threads):
    pattern = read_pattern(io.BytesIO(data), threads=threads)
    return pattern.rule, pattern.board.shape, np.packbits(pattern.board).tobytes()
