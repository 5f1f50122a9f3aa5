"""Run the sections of one file: parse them a window at a time, and feed the edges to a sink."""

import contextlib
import functools
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from pcgraph._io.reader._findings import Context, Findings, negative_reason
from pcgraph._io.reader._peers import BadCut, Peers, narrow_to_piece, renumber_lines
from pcgraph._io.reader._reading import Steps
from pcgraph._io.reader._sections import (
    Arrays,
    Coded,
    Collected,
    Collection,
    Grammar,
    Lines,
    LoneVertices,
    NegativeWeight,
    Numbers,
    NumberWindow,
    Result,
    Scan,
    Section,
    Sections,
    UnusableWeights,
    VertexNames,
    VertexRange,
)
from pcgraph._io.reader._spelled import spelled_integers
from pcgraph._io.reader.parser._id_rules import NULL_WORDS
from pcgraph._io.reader.parser._parser import Parser
from pcgraph._io.reader.parser._sections import Condition, Lists, Rows, Settings, Tally
from pcgraph._io.reader.parser._sink import Direction, Sink
from pcgraph._io.reader.sources._text import MappedText, Text
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._store import ArcStore
from pcgraph.core._text import quote
from pcgraph.core._types import Array, Flags, Floats
from pcgraph.ids._column import IdColumn
from pcgraph.ids._numbering import number_vertices
from pcgraph.ids._table import IdTable
from pcgraph.ids._texts import TextIds

CHUNK_BYTES = 1 << 18
_MOST_SHORT_NAMES = 1 << 12  # That are searched for a word such as NA.
_COLLECTED_FLOOR = 1 << 16  # Ids below this need no hashing.


class Feed:
    """With `peers`, only this rank's part of a section is parsed, but replies count all parts."""

    def __init__(
        self, text: Text, sink: Sink, settings: Settings, findings: Findings, peers: Peers | None
    ) -> None:
        self.is_symmetric = True  # So far, every arc has had its reverse.
        self._sink = sink
        self._peers = peers
        self._text, text.threads = text, sink.threads
        self._settings = settings
        self._findings = findings
        self._declared: Sequence[tuple[range, int]] = ()

    def run(self, sections: Sections[Result]) -> Steps[Result]:
        with contextlib.closing(sections):
            reply = None
            while True:
                try:
                    section = sections.send(reply)
                except StopIteration as finished:
                    result: Result = finished.value
                    return result
                reply = yield from self._run_section(section)

    def _run_section(self, section: Section) -> Steps[Any]:
        match section:
            case Lines():
                return (yield from self._lines(section))
            case Scan():
                return (yield from self._scan(section))
            case Collected():
                return (yield from self._collected(section))
            case Numbers():
                return (yield from self._numbers(section))
            case Arrays():
                count = self._arrays(section)
                yield
                return count
            case LoneVertices(ids, is_text, side):
                self._codes_of(ids, is_text, side)
            case VertexRange(ids, second_side):
                self._declare(ids, second_side)
            case VertexNames(ids, names, is_text):
                self._sink.rename(self._codes_of(names, is_text))
                self._declared = ((ids, -ids.start),) * 2
            case UnusableWeights(error):
                if self._settings.needs_weights:
                    raise error
                self._findings.unusable_weights = self._findings.unusable_weights or error
            case NegativeWeight(error) if self._reads_weights:
                self._findings.note_negative(error)
        return None

    @property
    def _reads_weights(self) -> bool:
        return self._settings.reads_weights and self._findings.unusable_weights is None

    def _declare(self, ids: range, second_side: range | None) -> None:
        shift = self._sink.table.declare(ids.start, len(ids) + len(second_side or ()))
        targets = (ids, shift) if second_side is None else (second_side, shift + len(ids))
        self._declared = ((ids, shift), targets)
        self._sink.make_room()

    def _codes_of(self, ids: IdColumn, is_text: bool, side: int = 0) -> Array:
        from pcgraph._io.reader.parser._arrays import codes_of

        self._note_text(ids, is_text, None, side)
        return codes_of(self._sink, ids, side)

    def _note_text(self, ids: IdColumn, is_text: bool, absent: Flags | None, side: int) -> None:
        if isinstance(ids, TextIds) and not self._findings.has_text:
            words = self._sink.rules.missing + NULL_WORDS * (side == self._sink.root_end)
            gaps = [ids.spelled(word) for word in words] + ([] if absent is None else [absent])
            ids = ids[~np.logical_or.reduce(gaps)] if gaps and not is_text else ids
            if not is_text and self._settings.integers_only and (word := _first_word(ids)):
                raise self._text.file_error(f"expected an integer id, found {quote(word)}")
            self._findings.has_text = is_text or _first_word(ids) is not None

    def _lines(self, section: Lines) -> Steps[Tally]:
        grammar, settings = section.grammar, self._settings_for(section.direction)
        parser, rows = self._parser_of(grammar, settings)
        with self._dividing(not isinstance(grammar, Lists) and grammar.quotes_span_lines):
            for _ in self._windows(parser, rows.fields_advice, section.until, rows.conditions):
                yield
        return self._tally(parser, settings.direction, rows.has_edges)

    def _scan(self, section: Scan) -> Steps[int]:
        from pcgraph._io.reader.parser._cells import gather_cells

        (parser, rows), count = self._parser_of(section.grammar, Settings()), 0
        with self._dividing(section.grammar.quotes_span_lines):
            for _ in self._windows(parser, rows.fields_advice, None, rows.conditions):
                offsets, columns = gather_cells(parser, len(rows.cells))
                if len(offsets):
                    count += yield from self.run(section.take(offsets + self._text.offset, columns))
        return sum(self._peers.pool(count)) if self._peers else count

    def _parser_of(
        self, grammar: Rows | Lists | Grammar, settings: Settings
    ) -> tuple[Parser, Rows]:
        if isinstance(grammar, Rows):
            from pcgraph._io.reader.parser._rows import RowParser

            reads_weights = settings.reads_weights and grammar.weight is not None
            settings = settings._replace(reads_weights=reads_weights, commas=grammar.commas)
            return RowParser(self._sink, settings, grammar), grammar
        if isinstance(grammar, Lists):
            from pcgraph._io.reader.parser._grammars import ListParser

            # A list's weights are part of its grammar, so a bad one cannot wait for a job.
            reads_weights = settings.reads_weights and grammar.has_weights
            settings = settings._replace(reads_weights=reads_weights, needs_weights=True)
            return ListParser(self._sink, settings, grammar), Rows()
        return grammar.parser(self._sink, settings), getattr(grammar, "rows", Rows())

    def _collected(self, section: Collected) -> Steps[Collection]:
        threads, settings, findings = self._sink.threads, self._settings, self._findings
        store, table = ArcStore(threads), IdTable(threads, _COLLECTED_FLOOR)
        settings = settings._replace(integers_only=settings.integers_only or section.integers_only)
        if section.needs_weights:
            findings = Findings()  # These are not the graph's weights, so their signs are no fault.
            settings = settings._replace(reads_weights=True, needs_weights=True)
        apart = Feed(
            self._text, Sink(table, store, threads, False, False), settings, findings, None
        )
        if section.ids is None:
            apart._sink.make_room()
        else:
            apart._declared = ((section.ids, 0),) * 2
        yield from apart._lines(Lines(section.grammar, until=section.until))
        store.seal()
        src, dst, weights = store.to_coo(threads)
        ids = None
        if section.ids is None:
            ids, vertex_of, _ = number_vertices(table, findings.has_text, spelled_integers, threads)
            src, dst = (src, dst) if vertex_of is None else (vertex_of[src], vertex_of[dst])
        return Collection(src.astype(np.int64), dst.astype(np.int64), weights, ids)

    def _numbers(self, section: Numbers) -> Steps[int]:
        from pcgraph._io.reader.parser._grammars import NumberParser

        parser = NumberParser(self._sink, Settings(), section.per_line, section.delimiter)
        count = 0
        with self._dividing():
            for window in self._windows(parser, section.advice, section.until):
                values = parser.numbers()
                error = functools.partial(self._number_error, window, section.delimiter)
                check = functools.partial(self._check_weights, error)
                for arrays in section.take(NumberWindow(values, count, error, check)):
                    self._arrays(arrays)
                count += len(values)
                yield
        return sum(self._peers.pool(count)) if self._peers else count

    def _number_error(
        self, window: memoryview, mark: bytes | None, index: int, reason: Callable[[bytes], str]
    ) -> GraphFormatError:
        pattern = rb"(?m)^[ \t]*(?:#|%|//).*|([^\s" + re.escape(mark or b" ") + rb"]+)"
        tokens = (match for match in re.finditer(pattern, window) if match[1])
        token = next(itertools.islice(tokens, index, None))
        return self._text.error(reason(token[1]), self._text.offset + token.start())

    def _check_weights(
        self, error: Callable[..., GraphFormatError], weights: Floats, first_index: int
    ) -> None:
        is_news = self._reads_weights and self._findings.weight_fault is None
        if is_news and not weights.min(initial=0) >= 0:
            index = first_index + int(np.argmin(weights >= 0))
            self._findings.note_negative(error(index, negative_reason))

    def _arrays(self, section: Arrays) -> int:
        from pcgraph._io.reader.parser._arrays import feed_arrays

        src, dst, weights, direction, is_text, absent, reverse = section
        if isinstance(direction, np.ndarray):
            ways = (~direction, Direction.ONE_WAY), (direction, Direction.BOTH_WAYS)
            return sum(self._arrays(section.where(mask, way)) for mask, way in ways if mask.any())
        direction = self._settings_for(direction).direction
        weighted = self._reads_weights
        weights = weights if weighted or reverse is not None else None
        shift = self._declared[0][1] if self._declared else None
        if isinstance(src, Coded) or isinstance(dst, Coded):
            src, dst = (self._end_codes(section, side) for side in (0, 1))
            shift, absent = 0, (src < 0, dst < 0)
        for side, end in enumerate((src, dst)):
            self._note_text(end, is_text, absent[side], side)
        if weights is not None and reverse is None and self._sink.compares_weights:
            self._refuse_nan(weights, absent)
        fed = feed_arrays(
            self._sink,
            src,
            dst,
            weights,
            direction,
            shift,
            absent=absent,
            reverse_weights=reverse,
            weighted=weighted,
        )
        if fed.missing_word is not None:
            self._findings.note_missing_word(fed.missing_word, self._text.name)
        self.is_symmetric &= direction == Direction.BOTH_WAYS
        return fed.edges

    def _end_codes(self, section: Arrays, side: int) -> Array:
        """Return the codes of one end, with -1 for none. A dictionary's names are hashed once."""
        end, is_absent = (section.src, section.dst)[side], section.absent[side]
        if isinstance(end, Coded):
            if side != self._sink.root_end:
                self._note_null_word(end.names)
            codes = np.append(self._codes_of(end.names, section.is_text, side), -1).take(end.codes)
            return codes if is_absent is None else np.where(is_absent, -1, codes)
        if is_absent is None:
            return self._codes_of(end, section.is_text, side)
        codes = np.full(len(end), -1)
        codes[~is_absent] = self._codes_of(end[~is_absent], section.is_text, side)
        return codes

    def _note_null_word(self, names: IdColumn) -> None:
        if isinstance(names, TextIds):
            short = np.flatnonzero(np.diff(names.offsets) <= max(map(len, NULL_WORDS)))
            words = set(map(names.bytes_at, short[:_MOST_SHORT_NAMES].tolist()))
            for word in sorted(words.intersection(NULL_WORDS) - set(self._sink.rules.missing)):
                self._findings.note_missing_word(word, self._text.name)

    def _refuse_nan(self, weights: Array, absent: Sequence[Flags | None]) -> None:
        is_nan = np.isnan(weights)
        for mask in absent:
            is_nan = is_nan if mask is None else is_nan & ~mask
        if is_nan.any():
            raise self._text.file_error("a weight is NaN, which is neither light nor heavy")

    @contextlib.contextmanager
    def _dividing(self, has_quotes: bool = False) -> Iterator[None]:
        """Confine a block to this reader's piece, and then take in what all the readers found."""
        peers, text, findings = self._peers, self._text, self._findings
        if peers is None:
            yield
            return
        assert isinstance(text, MappedText)
        end = text.size
        narrow_to_piece(text, peers, has_quotes)
        text.on_skip(end - text.size)
        self._findings = mine = Findings()
        mine.has_text = findings.has_text
        fault: Exception | None = None
        try:
            yield
        except GraphFormatError as error:
            fault = BadCut() if mine.met_open_quote and text.size < end else error
        self._findings = findings
        news: dict[GraphFormatError, int] = {}
        everyone = peers.pool((mine, fault))
        for number, (theirs, fault) in enumerate(everyone):
            news |= dict.fromkeys(findings.adopt(theirs), number)
            if isinstance(fault, GraphFormatError):
                news[fault] = number
            if fault:
                break
        renumber_lines(news, text, peers)
        if fault:
            raise fault

    def _settings_for(self, direction: Direction) -> Settings:
        if direction in (Direction.ONE_WAY, Direction.BY_ROW) and self._settings.direction:
            direction = self._settings.direction  # The user said that edges are undirected.
        if direction == Direction.SKEW and not self._reads_weights:
            direction = Direction.BOTH_WAYS
        return self._settings._replace(
            direction=direction, declared=self._declared, reads_weights=self._reads_weights
        )

    def _windows(
        self, parser: Parser, advice: str, until: bytes | None, conditions: Sequence[Condition] = ()
    ) -> Iterator[memoryview]:
        text, findings = self._text, self._findings
        context = Context([ids for ids, _ in self._declared], advice, conditions)
        size = text.window_bytes
        while window := text.view(size):
            is_last = text.offset + len(window) == text.size
            if until and (marker := re.search(rb"(?m)^[ \t]*" + until, window)):
                window, is_last = window[: marker.start()], True
                if not window:
                    return
            parser.has_text = findings.has_text
            consumed, found = parser.parse_window(window, is_last, CHUNK_BYTES)
            text.check_intact()
            findings.collect(text, window, found, parser.detail, context)
            if findings.unusable_weights is not None:
                if parser.needs_weights:
                    raise findings.unusable_weights
                parser.reads_weights = False
            if not consumed:
                size = text.longer(size)
                continue
            yield window
            text.skip(consumed)

    def _tally(self, parser: Parser, direction: Direction, has_edges: bool) -> Tally:
        tally = Tally(*parser.tally)
        if self._peers:  # The checksum of symmetry wraps around.
            counts = zip(*self._peers.pool(tally), strict=True)
            tally = Tally(*(sum(count) % 2**64 for count in counts))
        if direction == Direction.BY_ROW:
            self.is_symmetric &= tally.mirrored == tally.rows
        elif direction == Direction.LISTED_TWICE:
            self.is_symmetric &= tally.asymmetry == 0
        elif has_edges and direction != Direction.BOTH_WAYS:
            self.is_symmetric = False
        return tally


def _first_word(ids: TextIds) -> bytes | None:
    """Return the first id that does not spell an integer of 64 bits, if there is one."""
    from pcgraph._io.reader.parser._cells import parse_plain_integers

    count = len(parse_plain_integers(ids)[0])
    return ids.bytes_at(count) if count < len(ids) else None
