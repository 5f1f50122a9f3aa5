"""Fuzz the compiled grammars directly. With no detection and no numbering, an input is cheap.

Where plain Python can read the same bytes, the result is compared with that.
"""

import contextlib
import ctypes
import functools
from typing import Any, NamedTuple

import numpy as np
from safety import plain_reading as plainly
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

from pcgraph._io.reader._feed import Feed
from pcgraph._io.reader._findings import Findings
from pcgraph._io.reader._sections import Lines, Scan
from pcgraph._io.reader.parser._id_rules import IdRules
from pcgraph._io.reader.parser._sections import (
    Condition,
    Interactions,
    Lists,
    Records,
    Rows,
    Settings,
    Triples,
)
from pcgraph._io.reader.parser._sink import Direction, Sink
from pcgraph._io.reader.sources._text import StreamedText
from pcgraph.core._store import ArcStore
from pcgraph.ids._table import IdTable

# The bits of the options' byte.
WEIGHTED, MISSING, TWO_SIDED = 1, 2, 4
MISSING_WORDS = ("NA", "0", "")

PAIRS = b"1 2\n30 400\n0 5\n12345678 7\n6 NA\n8 9\n10 11\n12 0\n99999999 100000000\n1 3\n"
BLANKS = (
    b'1 2 3\n40 500 0.25\r\n12345678 123456789 1e3\n\n"a b" -7 inf\n18446744073709551615 0 1_0\n'
)
COMMAS = b'1,"two\n3,4",5\n"say ""hi""", b ,6.5\r\n,,\n7,NA,9,10\n'
QUOTED = b'"a","b","1"\n"c,d","e""f",2\n"1","2","3.5"\n'
TABS = b'1\t2\t3\n4\t\xc2\xa05\t6\nann lee\t"bob" b\t-1\n'
OBJECTS = (
    b'{"s": 1, "t": {"id": "b"}, "w": 0.5, "x": [true, {"y": null}, -1e3]}\r\n\n'
    b'{"t":{"id":"\\u00e9\\n\\ud83d\\ude00"},"\\u0073":"NA","w":2}\n'
)
TRIPLES = (
    b'<a> <p> <b\\u00e9> .\r\n# note\n_:x <p> "say \\"hi\\""@en-GB .\n'
    b'<a><p>_:x.\n<c> <p> "1"^^<t> <g> . # note\n'
)
DATED = (
    b'1,2,3,2024-02-29T10:00:00.5+01:00,a\n2,3,18446744073709551615,2024-03-01,"b""c"\n'
    b'3,4,,2024-03-01 00:00Z,\n"x\ny",5,0.25,1999-12-31,d\n'
)
NAMES = (b"from", b"to", b"km")
NAMED = b"1,2,3\nFROM,To,km\n2,3,0\nkm,from,to\nfrom,to,4\n"
CONDITIONS = (
    Condition(2, ">", (b"0.1",), "number", "first", commas="decimal"),
    Condition(3, ">=", (b"2000-01-01",), "date", "second"),
    Condition(4, "=", (b'b"c', b"a", b""), "text", "third", missing=(b"NA",)),
)
LONGER_THAN_A_PIECE = b"1 " + b"x" * 8200 + b"\n" + b"2 " * 4200 + b"\n3 4\n"


class Target(NamedTuple):
    grammar: Any
    seeds: list[bytes]
    oracle: Any = None  # It turns the bytes into rows of cells.
    direction: Direction = Direction.ONE_WAY


def table(delimiter, seeds):
    rows = Rows(delimiter, weight=2, quotes_span_lines=True, commas="decimal")
    return Target(rows, seeds, functools.partial(plainly.table_rows, (delimiter or b" ").decode()))


def records(paths, seed):
    grammar = Records(Rows(weight=2), paths, isinstance(paths[0][0], int))
    return Target(grammar, [seed], functools.partial(plainly.json_rows, paths))


TARGETS = [
    table(None, [PAIRS, BLANKS, LONGER_THAN_A_PIECE]),
    table(b",", [PAIRS.replace(b" ", b","), COMMAS, QUOTED]),
    table(b"\t", [PAIRS.replace(b" ", b"\t"), TABS]),
    records([(b"s",), (b"t", b"id"), (b"w",)], OBJECTS),
    records([(0,), (1,), (2,)], b'[1, 2, 3]\n["a", "b", 1e-2, {}]\n'),
    Target(Lists(), [b"1 2 3\nb\n4 a # note\n", LONGER_THAN_A_PIECE], plainly.list_rows),
    Target(Lists(has_weights=True, delimiter=b","), [b"a,b,1.5,c,2\nb\n"]),
    Target(Triples(), [TRIPLES]),
    Target(Interactions(False), [b"a pp b c\r\n# note\nd\n1 pd 2\n", LONGER_THAN_A_PIECE]),
    Target(Interactions(True), [b"ann lee\tpp\tbo\t c\n\nd\t\t\n"]),
    Target(Rows(b"::", weight=2), [b"1::2::3\n4::a:b::5\n", b"1::2\n3::4\n"]),
    Target(
        Rows(b",", 1, 0, 2, quoting="backslash", quotes_span_lines=True),
        [QUOTED, b'"a\\"b","c\\\\",1\n"x\ny",2,3\n'],
    ),
    Target(Rows(b"\t", weight=2, quoting="none", marks_are_data=True), [TABS, b"#a\tb\t1\n"]),
    Target(Rows(b"|", weight=2, quoting="markdown"), [b"|---|:-:|\n| a\\|b | 2 | 3 |\n```\n"]),
    Target(
        Rows(b",", 0, 2, 4, source_rest=(1,), target_rest=(3,), commas="grouping"),
        [b'a,1,b,2,"1,200"\n"a:",\\,NA,,3\n'],
    ),
    Target(Rows(b",", 1, 2, 3, reverse_weight=4), [b"1,2,3,4,-1\n2,3,4,,5.5\n"]),
    Target(
        Rows(b";", 0, 1, 3, 2, header_ids=(b"Source", b"Target"), commas="decimal_and_points"),
        [b"1;2;Undirected;1.200,5\nSource;Target;Type;Weight\n3;1;Directed;2\n"],
        direction=Direction.BY_ROW,
    ),
    Target(
        Rows(weight=2, weight_in_braces=True, fields=range(2, 3), width=3),
        [b"# note\n1 2 {'weight': 7}\n2.0 3e0 {'weight': np.float64(2.5)} \n#tag x {}\n"],
    ),
    Target(
        Rows(weight=2, skipped_tags=b"~", terminator=b";", weight_defaults_to_one=True),
        [b"~ note\n\t1\t2\t3\t;\n2 3;\n"],
    ),
    Target(Rows(None, 1, 2, spare=3, tag=b"a", skipped_tags=b"c"), [b"a 1 2\nc note\na 2 3 4\n"]),
    Target(Rows(b",", weight=2, conditions=CONDITIONS, quotes_span_lines=True), [DATED]),
    Target(Rows(b",", conditions=CONDITIONS[:1], header_ids=NAMES[:2], names=NAMES), [NAMED]),
    Target(Rows(b",", cells=(4, 0, 2), conditions=CONDITIONS[:1], quotes_span_lines=True), [DATED]),
    Target(Rows(b",", cells=(1,), header_ids=NAMES[1:2] * 2, names=NAMES), [NAMED, QUOTED]),
    Target(
        Records(Rows(cells=(1, 0), conditions=CONDITIONS[:1]), [(b"s",), (b"t",), (b"w",)], False),
        [OBJECTS],
    ),
]


def seeds():
    return [
        bytes([choice, options, 0x25]) + seed
        for choice, target in enumerate(TARGETS)
        for seed in target.seeds
        for options in ((0, WEIGHTED, MISSING, TWO_SIDED, 7) if len(seed) < 1000 else (0,))
    ]


@counted
def check(patch, choice, options, cuts, data):
    target = TARGETS[choice % len(TARGETS)]
    keeps_cells = getattr(getattr(target.grammar, "rows", target.grammar), "cells", ())
    if keeps_cells or isinstance(target.grammar, Lists | Triples | Interactions):
        options &= ~(MISSING | TWO_SIDED)  # These are for tables of edges.
    patch.setattr(StreamedText, "view", tight_view)
    threads = cut_finely(patch, cuts, len(data))
    cut = outcome(_read, data, target, options, threads)
    # Plain Python knows no messages, so one input in eight is read whole all the same.
    if target.oracle and _agrees_plainly(data, target, options, cut[0]) and len(data) % 8:
        return
    keep_whole(patch, len(data) + 2)
    assert_same(outcome(_read, data, target, options, 1), cut)


def _agrees_plainly(data, target, options, found):
    """Return False if plain Python cannot tell."""
    is_list = isinstance(target.grammar, Lists)
    missing = MISSING_WORDS if options & MISSING else ()
    prefixes = ("l:", "r:") if options & TWO_SIDED else ("", "")
    try:
        rows = target.oracle(data)
        if is_list:
            expected = plainly.graph_of_lists(rows)
        else:
            expected = plainly.graph_of_rows(rows, options & WEIGHTED, missing, prefixes)
    except plainly.Unsettled:
        return False
    except plainly.Malformed:
        assert isinstance(found, Refusal), found
        return True
    assert not isinstance(found, Refusal), found
    assert_same(expected, (found["ids"], found["edges"]))
    return True


def _read(data, target, options, threads):
    rules = IdRules(
        ("l", "r") if options & TWO_SIDED else None,
        tuple(map(str.encode, MISSING_WORDS)) if options & MISSING else (),
    )
    ids, store, findings = IdTable(threads, 1024), ArcStore(threads), Findings()
    sink = Sink(ids, store, threads, True, None, rules)
    sink.make_room()
    weighted = bool(options & WEIGHTED)
    settings = Settings(wants_weights=weighted, reads_weights=weighted, needs_weights=weighted)

    rows, cells = getattr(target.grammar, "rows", target.grammar), []

    def take(offsets, columns):
        texts = ([column.bytes_at(row) for row in range(len(offsets))] for column in columns)
        cells.extend(zip(map(text.line_at, offsets.tolist()), *texts, strict=True))
        yield from ()
        return 0

    def sections():
        is_scan = getattr(rows, "cells", ())
        yield Scan(target.grammar, take) if is_scan else Lines(target.grammar, target.direction)

    with contextlib.closing(StreamedText("fuzzed", (block for block in [data]))) as text:
        for _ in Feed(text, sink, settings, findings, None).run(sections()):
            pass
    findings.end_file()
    if findings.unusable_weights:
        raise findings.unusable_weights
    findings.judge_ids(asked_for_text=False)
    store.seal()
    names = _ids_by_code(ids, rules.sides is not None)
    edges = spelled_edges(names, *store.to_coo(threads))
    return {"ids": set(names.values()), "edges": edges + cells, "fault": str(findings.weight_fault)}


def _ids_by_code(table, is_two_sided):
    """Sorting and numbering them would take several times as long as the parsing."""
    numbers = {}
    for ids, base, seen in [*table.retired, table.direct_range]:
        offsets = np.unpackbits(seen.view(np.uint8), bitorder="little").nonzero()[0].tolist()
        numbers |= {base + offset: ids[offset] for offset in offsets}
    naturals, negatives, texts = (
        zip(*(column.tolist() for column in kind), strict=True) for kind in table.entries()
    )
    numbers |= {code: magnitude for magnitude, _, code in naturals}
    numbers |= {code: -magnitude for magnitude, _, code in negatives}
    names = {code: _sided(n) if is_two_sided else str(n) for code, n in numbers.items()}
    for address, size, code in texts:
        names[code] = ctypes.string_at(address, size).decode(errors="surrogateescape")
    return names


def _sided(number):
    magnitude, side = divmod(abs(number), 2)
    return f"{'lr'[side]}:{'-' * (number < 0)}{magnitude}"
