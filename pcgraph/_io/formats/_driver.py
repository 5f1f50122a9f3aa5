"""Read a graph's files, and hand their edges to a relax function."""

import contextlib
from collections.abc import Iterator
from typing import Any

from pcgraph._io.formats._files import GraphFiles, closing_on_failure
from pcgraph._io.formats._format import Format, Request
from pcgraph._io.formats._registry import FORMATS
from pcgraph._io.reader._feed import Feed
from pcgraph._io.reader._findings import Findings
from pcgraph._io.reader._options import (
    ReadOptions,
    check_values,
    is_default,
    missing_option,
    where_option,
)
from pcgraph._io.reader._peers import Dealer, Peers, unite_marks
from pcgraph._io.reader._reading import Account, Reading, Steps, finish
from pcgraph._io.reader._spelled import spelled_integers
from pcgraph._io.reader.parser._id_rules import UNNAMED_SIDES, IdRules
from pcgraph._io.reader.parser._sections import Settings
from pcgraph._io.reader.parser._sink import Direction, Sink
from pcgraph._io.reader.sources._text import MappedText
from pcgraph.core._errors import GraphFormatError, UsageError, locate, warn
from pcgraph.core._flags import option
from pcgraph.core._memory import available_memory, format_bytes
from pcgraph.core._report import Phase, note
from pcgraph.core.relax import Relax
from pcgraph.ids._column import IdColumn
from pcgraph.ids._numbering import number_vertices
from pcgraph.ids._table import IdTable

# Ids below this index arrays directly, which costs a big file little however few ids it has.
DIRECT_FLOOR = 1 << 22
_INPUT_PER_CODE, _ROOM_PER_CODE = 64, 256  # Bytes. A code that no id takes wastes about 8.
ROWS_SHOWN = 5
_MIXED_WEIGHTS = "some of the graph's files have weights, and others have none"


class EdgeReader:
    """One pass over a graph's files. Making it reads the first file's header.

    `weighted` is as in `read_graph`. `thresholds` are what the weights will be compared with.
    Without `both_directions`, an undirected edge is handed over only as the file lists it.
    With `peers`, it meets only some edges and their ids, but has the counts and faults of all.
    """

    def __init__(
        self,
        source: object,
        options: ReadOptions,
        threads: int,
        *,
        weighted: bool | None,
        thresholds: tuple[float, ...] = (),
        both_directions: bool = True,
        table: IdTable | None = None,
        peers: Peers | None = None,
    ) -> None:
        check_values(options)
        self.findings = Findings()
        self.position = 0  # Of the file being read.
        self.orders_texts = True  # A job that only counts may say that it need not.
        self._peers = peers
        self._dealer = Dealer(peers)
        self._size, self._seconds = 0, 0.0
        self._options = options
        self._needs_weights = weighted is True or bool(thresholds)
        self._wants_weights = weighted is None or self._needs_weights
        self._compares_weights = bool(thresholds)
        self._both_directions = both_directions
        self._has_weights: dict[int, bool] = {}  # For each file with edges, by its position.
        request = Request(
            options,
            self._wants_weights,
            None,
            *((peers.number, peers.readers) if peers else (0, 1)),
            needs_weights=self._needs_weights,
            follows_direction=both_directions and not options.get("undirected"),
            thresholds=thresholds,
        )
        self._files = GraphFiles(source, request, threads)
        self._pinned: dict[str, object] | None = None
        self._first = self._open(previous=None)
        self.rules = IdRules(
            self._first.sides, missing_option(options), bool(options.get("fold_ids"))
        )
        with closing_on_failure(self._first.text):
            if self.rules.sides and options.get("num_vertices"):
                raise UsageError(f"{option('num_vertices')} cannot count a bipartite graph's ids")
            self._first_rows = tuple(self._first.first_rows(ROWS_SHOWN))
        self.threads = max(1, threads - self._first.text.busy_threads)
        self.table = table or IdTable(threads, self._direct_floor())

    @property
    def as_text(self) -> bool:
        return self.findings.has_text or self._options.get("ids") == "text"

    def holds(self, kind: str) -> bool:
        """Whether `load` would give the whole graph, as this kind of object."""
        extras = ("undirected", "vertices", "num_vertices")
        is_plain = all(is_default(name, self._options.get(name)) for name in extras)
        is_alone = len(self._files) == 1 and is_plain
        return is_alone and not self.as_text and self._first.holds == kind

    @property
    def can_cut(self) -> bool:
        """Whether ranks can each `load` a part of the file."""
        return isinstance(self._first.text, MappedText)

    def load(self) -> Any:
        """Return what the file `holds`. With peers, that is this rank's part of it."""
        with self._feeding(self._first, self._sink(Relax()), self._peers) as feed:
            loaded = finish(feed.run(self._first.load()))
        note(f"{self._first.text.name}: {self._first.summary}")
        return loaded

    def close(self) -> None:
        """Give up a reader that has not been run."""
        self._first.text.close()

    def parts(self) -> Iterator[tuple[Format, tuple[bytes, bytes]]]:
        """Instead of running, yield each part unread, with what the ids of its ends start with."""
        part = self._first
        while self.position < len(self._files):
            part = self._open(previous=part) if self.position else part
            with contextlib.closing(part.text):
                source, target = self._sides_of(part)
                prefixes = self.rules.prefixes or (b"", b"")
                yield part, (prefixes[source], prefixes[target])
            self.position = self._files.after(self.position)

    def run(self, relax: Relax) -> Reading:
        return finish(self.steps(relax))

    def steps(self, relax: Relax) -> Steps[Reading]:
        sink = self._sink(relax)
        timer, num_edges, is_symmetric = Phase("reading"), 0, True
        part = self._first
        if count := self._options.get("num_vertices"):
            with closing_on_failure(part.text):
                self.table.declare(0, count)
                sink.make_room()
        while self.position < len(self._files):
            part = self._open(previous=part) if self.position else part
            edges, is_part_symmetric = yield from self._read(part, sink)
            num_edges, is_symmetric = num_edges + edges, is_symmetric and is_part_symmetric
            self._size += part.text.offset - part.text.origin
            self.position = self._files.after(self.position)
        self._seconds = timer.seconds
        yield from self._add_listed_vertices(sink)
        if self._peers is not None:
            totals = self._pool(self._peers, num_edges, is_symmetric)
            is_plain = not (self.as_text or self.rules.renames)
            is_common = is_plain and unite_marks(self.table, self._peers)
            sink.make_room()
            return self._conclude(*totals)._replace(is_common=is_common)
        reading = self._conclude(num_edges, is_symmetric)
        self.report(reading)
        return reading

    def report(self, reading: Reading) -> None:
        """Say how the files were read. With peers, the caller does, once it has all the ids."""
        size, seconds, whole = self._size, self._seconds, self._dealer.whole_files
        account = self._account_of(reading)
        note(f"{account.name}: {account.how}")
        if len(whole) == 1:
            note(f"{whole[0]} cannot be split, so one rank reads it whole")
        elif whole:
            note(f"{whole[0]} and {len(whole) - 1} more cannot be split, so ranks take them whole")
        note(f"read {format_bytes(size)} in {seconds:.3f} s ({format_bytes(size / seconds)}/s)")

    def _read(self, part: Format, sink: Sink) -> Steps[tuple[int, bool]]:
        """Read what falls to this rank. Return its count of edges, and whether they are symmetric.

        A file's edges are counted by one rank alone.
        """
        sides = self._sides_of(part)
        sink.start_part(self.rules, sides, part.root_end)
        is_mine, cut = self._dealer.deal(part, self.position)
        if not is_mine:
            part.text.close()
            self._has_weights.pop(self.position, None)
            return 0, True
        with self._feeding(part, sink, cut) as feed:
            num_edges = yield from feed.run(part.sections())
        self._check_weights(part, is_final=True)
        if part.on_read:
            part.on_read()
        if len(self._files) == 1 and part is self._first:  # A document knows these only now.
            self._pinned = {**(self._pinned or {}), **part.pinned}
        return 0 if cut and cut.number else num_edges, feed.is_symmetric

    def _sides_of(self, part: Format) -> tuple[int, int]:
        """Number the id spaces of a part's ends, adding new ones. Unnamed ones go by place."""
        if (
            not (spaces := self.rules.sides)
            or not part.sides
            or UNNAMED_SIDES in (part.sides, spaces)
        ):
            return 0, 1
        spaces += tuple(name for name in part.sides if name not in spaces)
        self.rules = self.rules._replace(sides=spaces)
        return spaces.index(part.sides[0]), spaces.index(part.sides[1])

    def _pool(self, peers: Peers, num_edges: int, is_symmetric: bool) -> tuple[int, bool]:
        mine = (self.findings, self._size, self._seconds, num_edges, is_symmetric)
        findings, sizes, seconds, edges, symmetries = zip(*peers.pool(mine), strict=True)
        for theirs in peers.pool(self._has_weights):
            self._has_weights |= theirs
        names = self._files.names

        def order(error: GraphFormatError) -> tuple[int, int]:
            return names.index(error.path) if error.path in names else len(names), error.line or 0

        self.findings.merge(findings, order)
        if len(set(self._has_weights.values())) > 1 and not self.findings.unusable_weights:
            (_, first), *later = sorted(self._has_weights.items())
            odd = next(position for position, has in later if has != first)
            self.findings.unusable_weights = GraphFormatError(_MIXED_WEIGHTS, names[odd])
        self._size, self._seconds = sum(sizes), max(seconds)
        return sum(edges), all(symmetries)

    def _open(self, previous: Format | None) -> Format:
        part = self._files.open(self.position, previous)
        with closing_on_failure(part.text):
            if previous and not part.is_empty and bool(part.sides) != bool(self.rules.sides):
                choice = f"{option('bipartite', True)} or {option('bipartite', False)}"
                raise part.text.file_error(f"only some of the files are bipartite: pass {choice}")
            self._check_weights(part, is_final=not part.has_weights)
        part.request = part.request._replace(previous=None)  # Or no part could ever be freed.
        if not part.is_empty:
            if self._pinned is None:
                self.findings.began_with_integers = part.begins_with_integers
            pinned = part.pinned or _format_of(part)
            common = pinned if self._pinned is None else self._pinned
            self._pinned = {name: x for name, x in common.items() if pinned.get(name) == x}
        return part

    def _check_weights(self, part: Format, is_final: bool) -> None:
        if not part.request.wants_weights or part.is_empty:
            return
        reason = part.weight_problem
        self._has_weights[self.position] = part.has_weights
        if len(set(self._has_weights.values())) > 1 and is_final:
            reason = reason or _MIXED_WEIGHTS
        if self._needs_weights and not part.has_weights:
            reason = reason or "weights are needed, and the file has none"
        if reason and self._needs_weights:
            raise part.text.file_error(reason)
        if reason and not self.findings.unusable_weights:
            self.findings.unusable_weights = part.text.file_error(reason)

    def _direct_floor(self) -> int:
        """A large input may have large ids that look sparse at first, and prove dense."""
        if (size := self._first.text.size) is None:
            return DIRECT_FLOOR
        floor = min(DIRECT_FLOOR, max(1024, size)) if len(self._files) == 1 else DIRECT_FLOOR
        share = size * len(self._files) // (self._peers.readers if self._peers else 1)
        if share <= floor * _INPUT_PER_CODE:
            return floor
        room = available_memory() or 0
        return max(floor, min(share // _INPUT_PER_CODE, room // _ROOM_PER_CODE))

    def _sink(self, relax: Relax) -> Sink:
        sink = Sink(
            self.table,
            relax,
            self.threads,
            self._both_directions,
            self._compares_weights,
            self.rules,
        )
        sink.make_room()
        return sink

    @contextlib.contextmanager
    def _feeding(self, part: Format, sink: Sink, peers: Peers | None) -> Iterator[Feed]:
        is_undirected = part.request.options.get("undirected") or self.rules.sides
        settings = Settings(
            direction=Direction.BOTH_WAYS if is_undirected else Direction.ONE_WAY,
            integers_only=self._options.get("ids") == "int",
            wants_weights=self._wants_weights,
            reads_weights=self._wants_weights and part.has_weights,
            needs_weights=self._needs_weights,
        )
        text = part.text
        with contextlib.closing(text), Phase(f"reading {text.name}", text.size, "B") as phase:
            text.on_skip = phase.advance
            try:
                yield Feed(text, sink, settings, self.findings, peers)
            finally:
                text.check_intact()
                sink.rename(None)
        self.findings.end_file()
        if self._needs_weights and self.findings.unusable_weights:
            raise self.findings.unusable_weights

    def _add_listed_vertices(self, sink: Sink) -> Steps[None]:
        for file in self._files.vertex_lists:
            from pcgraph._io.formats._tables import open_vertices

            part = open_vertices(file, Request(self._options, False, None), self._first)
            yield from self._read(part, sink)

    def _conclude(self, num_edges: int, is_symmetric: bool) -> Reading:
        self.findings.judge_ids(self._options.get("ids") == "text", "missing" in self._first.takes)
        with Phase("numbering the vertices"):
            orders = self.orders_texts or self.rules.renames
            numbering = number_vertices(
                self.table, self.as_text, spelled_integers, self.threads, orders
            )
            if self.rules.renames:
                from pcgraph._io.reader.parser._renaming import rename_vertices

                numbering = rename_vertices(numbering, self.rules, self.as_text, self.threads)
        if not (len(numbering.ids) or num_edges) and self._first.is_empty:
            warn(locate("there are no edges, so the graph has no vertices", self._first.text.name))
        elif not num_edges:
            warn_of_no_rows(self._options, "edge")
        if self._first.id_advice is not None:
            from pcgraph.ids._lookup import advise_on

            advise_on(numbering.ids, self._first.id_advice)
        reading = Reading(
            len(numbering.ids),
            num_edges,
            *numbering,
            directed=not is_symmetric,
            weighted=set(self._has_weights.values()) == {True}
            and self.findings.unusable_weights is None,
            weight_fault=self.findings.weight_fault,
            infinite_weight=self.findings.infinite_weight,
        )
        return reading._replace(account=self._account_of(reading))

    def _account_of(self, reading: Reading) -> Account:
        text = self._first.text
        name = text.name + self._files.title
        facts = [*text.remarks, self._first.summary, _kind_of(reading.ids)]
        facts.append("directed" if reading.directed else "undirected")
        if reading.weighted:
            facts.append("weighted")
        others = tuple(self._first.other_columns)
        return Account(name, ", ".join(facts), others, self._first_rows, self._pinned or {})


def warn_of_no_rows(options: ReadOptions, noun: str = "row") -> None:
    if conditions := where_option(options):
        warn(f"no {noun} passes {' and '.join(option('where', each) for each in conditions)}")


def _format_of(part: Format) -> dict[str, object]:
    """Return the option that names a part's format, unless another format wrapped it."""
    called = (name for name, x in FORMATS.items() if x.reader.endswith(f".{type(part).__name__}"))
    name = None if part.text.is_derived else next(called, None)
    return {"input_format": name} if name else {}


def _kind_of(ids: IdColumn) -> str:
    if ids.dtype == object:
        return "text ids"
    return f"integer ids {ids[0]} to {ids[-1]}" if len(ids) else "no ids"
