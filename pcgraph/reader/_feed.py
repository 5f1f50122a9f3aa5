"""What a format calls to have its body parsed: the window loop over one file."""

import contextlib
import re
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import TypeAlias, TypeVar

import numpy as np

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._report import Phase
from pcgraph.core._store import ArcStore
from pcgraph.core._types import Array, Floats
from pcgraph.ids._table import IdTable
from pcgraph.ids._texts import TextIds
from pcgraph.reader._findings import Context, Findings
from pcgraph.reader._share import BadCut, Share, narrow_to_share, renumber_lines
from pcgraph.reader.parser._parser import Parser
from pcgraph.reader.parser._sections import Lists, Rows, Settings, Tally
from pcgraph.reader.parser._sink import Direction, Sink
from pcgraph.reader.sources._text import MappedText, Text

Result = TypeVar("Result")
# Reading yields after each window, so that a caller can take the edges so far.
Steps: TypeAlias = Generator[None, None, Result]

CHUNK_BYTES = 1 << 18


class Feed:
    """Each method that parses reads from the text's current place to its end, or to `until`.

    If it has a `share`, `rows` and `lists` parse only that, and return the tally of all readers.
    """

    def __init__(
        self, text: Text, sink: Sink, settings: Settings, findings: Findings, phase: Phase
    ) -> None:
        self.sink = sink
        self.is_symmetric = True  # So far, every arc has had its reverse.
        self.share: Share | None = None
        self._text, text.threads = text, sink.threads
        self._settings = settings
        self._findings = findings
        self._phase = phase
        self._window = memoryview(b"")
        self._number_delimiter = b" "
        self._declared: Sequence[tuple[range, int]] = ()

    @property
    def reads_weights(self) -> bool:
        return self._settings.reads_weights and self._findings.unusable_weights is None

    def declare(self, ids: range, second_side: range | None = None) -> None:
        """Make these ids vertices, and refuse others. A bipartite graph's targets follow them."""
        shift = self.sink.table.declare(ids.start, len(ids) + len(second_side or ()))
        targets = (ids, shift) if second_side is None else (second_side, shift + len(ids))
        self._declared = ((ids, shift), targets)
        self.sink.make_room()

    def declare_labels(self, ids: range, labels: Sequence[bytes]) -> None:
        """Take the body's ids as stand-ins for these labels."""
        from pcgraph.reader.parser._arrays import codes_of

        self._findings.has_text |= not all(re.fullmatch(rb"0|-?[1-9]\d{0,17}", x) for x in labels)
        self.sink.rename(codes_of(self.sink, TextIds.pack(labels)))
        self._declared = ((ids, -ids.start),) * 2

    def rows(self, section: Rows, direction: Direction, until: bytes | None = None) -> Steps[Tally]:
        from pcgraph.reader.parser._rows import RowParser

        settings = self._settings_for(direction)._replace(commas=section.commas)
        if section.weight is None:
            settings = settings._replace(reads_weights=False)
        parser = RowParser(self.sink, settings, section)
        with self.sharing(section.quotes_span_lines):
            yield from self._windows(parser, section.fields_advice, until)
        return self._tally(parser, settings.direction, section.has_edges)

    def lists(
        self, section: Lists, direction: Direction, until: bytes | None = None
    ) -> Steps[Tally]:
        from pcgraph.reader.parser._lists import ListParser

        settings = self._settings_for(direction)
        # A list's weights are part of its grammar, so a bad one cannot wait for a job.
        reads_weights = settings.reads_weights and section.has_weights
        settings = settings._replace(reads_weights=reads_weights, needs_weights=True)
        parser = ListParser(self.sink, settings, section)
        with self.sharing():
            yield from self._windows(parser, "", until)
        return self._tally(parser, settings.direction, has_edges=True)

    def numbers(
        self,
        per_line: int = 0,
        delimiter: bytes | None = None,
        advice: str = "",
        until: bytes | None = None,
    ) -> Iterator[Floats]:
        """Yield the numbers of each window. `number_error` can point at one until the next."""
        from pcgraph.reader.parser._numbers import NumberParser

        parser = NumberParser(self.sink, Settings(), per_line, delimiter)
        self._number_delimiter = delimiter or b" "
        for _ in self._windows(parser, advice, until):
            yield parser.numbers()

    def number_error(self, index: int, reason: Callable[[bytes], str]) -> GraphFormatError:
        """Make an error about a number of the current window, from its text."""
        gap = rb"\s" + re.escape(self._number_delimiter)
        pattern = rb"(?m)^[ \t]*(?:#|%|//).*|([^" + gap + rb"]+)"
        tokens = (match for match in re.finditer(pattern, self._window) if match[1])
        token = next(match for place, match in enumerate(tokens) if place == index)
        return self._text.error(reason(token[1]), self._text.offset + token.start())

    def note_negative(self, make_error: Callable[[], GraphFormatError]) -> None:
        if self._findings.weight_fault is None:
            self._findings.note_negative(make_error())

    def give_up_weights(self, error: GraphFormatError) -> None:
        if self._settings.needs_weights:
            raise error
        self._findings.unusable_weights = error

    def collected_rows(self, section: Rows, ids: range) -> Steps[tuple[Array, Array, Array | None]]:
        """Return the rows as (src, dst, weights), for a format that must see them all first."""
        store, threads = ArcStore(self.sink.threads), self.sink.threads
        sink = Sink(IdTable(threads, 0), store, threads, False, None)
        apart = Feed(self._text, sink, self._settings, self._findings, self._phase)
        apart._declared = ((ids, 0), (ids, 0))
        yield from apart.rows(section, Direction.ONE_WAY)
        store.seal()
        src, dst, weights = store.to_coo(threads)
        return src.astype(np.int64), dst.astype(np.int64), weights

    def arrays(
        self,
        src: Array | TextIds,
        dst: Array | TextIds,
        weights: Array | None,
        direction: Direction,
    ) -> None:
        """Deliver edges. If ids were declared, the caller has checked that these are among them."""
        from pcgraph.reader.parser._arrays import feed_arrays

        direction = self._settings_for(direction).direction
        weights = weights if self.reads_weights else None
        self._findings.has_text |= isinstance(src, TextIds) or isinstance(dst, TextIds)
        if weights is not None and self.sink.filters and np.isnan(weights).any():
            raise self._text.file_error("a weight is NaN, which is neither light nor heavy")
        shift = self._declared[0][1] if self._declared else None
        feed_arrays(self.sink, src, dst, weights, direction, shift)
        self.is_symmetric &= direction == Direction.BOTH_WAYS

    @contextlib.contextmanager
    def sharing(self, has_quotes: bool = False) -> Iterator[None]:
        """Confine a block to this reader's share, and then take in what all the readers found."""
        share, text, findings = self.share, self._text, self._findings
        if share is None:
            yield
            return
        assert isinstance(text, MappedText)
        end = text.size
        narrow_to_share(text, share, has_quotes)
        self._phase.advance(end - (text.size - text.offset))
        self._findings = mine = Findings()
        mine.has_text = findings.has_text
        fault: Exception | None = None
        try:
            yield
        except GraphFormatError as error:
            fault = BadCut() if mine.met_open_quote and text.size < end else error
        self._findings = findings
        news: dict[GraphFormatError, int] = {}
        everyone = share.pool((mine, fault))
        for number, (theirs, fault) in enumerate(everyone):
            news |= dict.fromkeys(findings.adopt(theirs), number)
            if isinstance(fault, GraphFormatError):
                news[fault] = number
            if fault:
                break
        renumber_lines(news, text, share)
        if fault:
            raise fault

    def _settings_for(self, direction: Direction) -> Settings:
        if direction in (Direction.ONE_WAY, Direction.BY_ROW) and self._settings.direction:
            direction = self._settings.direction  # The user said that edges are undirected.
        if direction == Direction.SKEW and not self.reads_weights:
            direction = Direction.BOTH_WAYS
        return self._settings._replace(
            direction=direction, declared=self._declared, reads_weights=self.reads_weights
        )

    def _windows(self, parser: Parser, advice: str, until: bytes | None) -> Steps[None]:
        text, findings = self._text, self._findings
        context = Context([ids for ids, _ in self._declared], advice)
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
            self._window = window
            yield
            text.skip(consumed)
            self._phase.advance(consumed)

    def _tally(self, parser: Parser, direction: Direction, has_edges: bool) -> Tally:
        tally = Tally(*parser.tally)
        if self.share:  # The checksum of symmetry wraps around.
            counts = zip(*self.share.pool(tally), strict=True)
            tally = Tally(*(sum(count) % 2**64 for count in counts))
        if direction == Direction.BY_ROW:
            self.is_symmetric &= tally.mirrored == tally.rows
        elif direction == Direction.LISTED_TWICE:
            self.is_symmetric &= tally.asymmetry == 0
        elif has_edges and direction != Direction.BOTH_WAYS:
            self.is_symmetric = False
        return tally
