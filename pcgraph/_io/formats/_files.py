"""A graph's parts, in order. A folder, a pattern or an archive gives way to the files in it."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, takewhile
from typing import TYPE_CHECKING, Any, TypeVar, cast

from pcgraph._io.formats._detect import open_format
from pcgraph._io.formats._format import Format, Request
from pcgraph._io.formats.frames._open import open_frame, parts_of
from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.reader.sources._ahead import OpenedAhead
from pcgraph._io.reader.sources._bundle import Bundle, Part
from pcgraph._io.reader.sources._open import name_of, open_text, parquet_in
from pcgraph._io.reader.sources._parts import bundle_of, files_of, path_of
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import UsageError
from pcgraph.core._text import count_of

if TYPE_CHECKING:
    from pcgraph._io.formats.table._format import EdgeTable
    from pcgraph._io.formats.table._source import TableSource
    from pcgraph._io.reader.sources._joined import JoinedText

Opened = TypeVar("Opened")
_MANY_PARTS = 8  # Fewer are each sampled and planned, which may find more to warn of.
_ARCHIVE = r"(?i)\.(zip|tgz|tar(\.\w+)?)$"


class GraphFiles:
    def __init__(
        self, source: object, request: Request, threads: int, takes_all: bool = False
    ) -> None:
        """With `takes_all`, a folder or an archive is all its files, and not the likeliest."""
        self._threads = threads
        self._joined: JoinedText | None = None  # If the latest to be opened was several parts.
        self._last = Part(None)  # The latest to be opened by itself.
        self._ahead = OpenedAhead(threads - 1 if request.ranks == 1 else 0)
        files, options = parts_of(source), request.options
        if not files:
            raise UsageError("the list of files is empty")
        self._request, self._takes_all = request, takes_all
        listed = options.get("vertices")
        self.vertex_lists: list[Any] = [] if listed is None else files_of(listed)
        self._parts: list[tuple[Part, ReadOptions]] = []
        for file in files:
            member = options.get("member")
            found = bundle_of(file, "*" if takes_all and member is None else member)
            if found is None:
                self._parts.append((Part(file), options))
            else:
                self._parts += self._parts_in(found[0], found[1] and member, options)
        for part, given in self._parts[1:]:
            if given is options and (path := path_of(part.file)):
                os.stat(path)  # A missing part is refused before the others are read.

    def __len__(self) -> int:
        """The count so far. It grows when an archive of several parts is opened."""
        return len(self._parts)

    @property
    def title(self) -> str:
        """Say how many files follow the first."""
        return f" and {count_of(len(self) - 1, 'more file')}" if len(self) > 1 else ""

    @property
    def names(self) -> list[str]:
        return [name_of(part.file) for part, _ in self._parts]

    def after(self, position: int) -> int:
        """Return the position of the next part, once what was opened at this one has been read."""
        joined, self._joined = self._joined, None
        return position + (1 if joined is None else joined.num_parts)

    def _from(self, position: int, options: ReadOptions) -> Iterator[Part]:
        """Yield the parts from here on that are of one folder or list, and so have its options."""
        alike = takewhile(lambda x: x[1] is options, islice(self._parts, position, None))
        return (part for part, _ in alike)

    def _open(
        self,
        position: int,
        previous: Format | None,
        of_frame: Callable[[TableSource], Opened],
        of_text: Callable[[Text, Request], Opened],
    ) -> Opened:
        self._last, options = self._parts[position]
        file, partition = self._last
        request = self._request._replace(options=options, previous=previous, partition=partition)
        if frame := self._open_frame(file, request, self._from(position + 1, options)):
            del self._parts[position + 1 : position + getattr(frame, "count", 1)]
            return of_frame(frame)
        member = options.get("member")
        if member is None and self._takes_all and re.search(_ARCHIVE, name_of(file)):
            member = "*"
        text = self._ahead.pop(_local_path(file), None)
        text = text or open_text(file, options.get("encoding"), member)
        with closing_on_failure(text):
            if text.busy_threads and text.bundle is None and options.get("member") is None:
                paths = (_local_path(x.file) for x in self._from(position + 1, options))
                plain = ("" if re.search(_ARCHIVE, path) else path for path in paths)
                self._ahead.start_on(plain, options.get("encoding"))
            if text.bundle is not None:
                inside = self._parts_in(text.bundle, None, options)
                inside = [(Part(x.file, partition + x.partition), left) for x, left in inside]
                self._parts[position : position + 1] = inside
                request = request._replace(options=inside[0][1], partition=inside[0][0].partition)
            if request.options is not self._request.options:  # It is from a folder or an archive.
                if (copy := parquet_in(text)) and (frame := self._open_frame(copy, request, ())):
                    return of_frame(frame)
                if text.extension == ".parquet":
                    raise text.file_error("this is unfinished, damaged, or is not Parquet")
            return of_text(text, request)

    def open(self, position: int, previous: Format | None) -> Format:
        """Read the header of a part."""
        if previous is not None and (plan := previous.plan) is not None:
            edges = cast("EdgeTable", previous)
            columns = [*plan.used, *(condition.column for condition in plan.conditions)]
            if text := self._join(position, edges.table, columns):
                return edges.continued(text)
        return self._open(position, previous, _edge_table, open_format)

    def open_table(
        self, position: int, of_text: Callable[[Text, Request], TableSource]
    ) -> TableSource:
        """Open a part as rows that are not edges."""
        return self._open(position, None, lambda frame: frame, of_text)

    def continuation(
        self, position: int, table: TableSource, columns: Sequence[int]
    ) -> TableSource | None:
        """Return the last table with the rows of the next parts, if they are small and like it."""
        text = self._join(position, table, columns)
        return None if text is None else table.continued(text)

    def _join(self, position: int, table: TableSource, columns: Sequence[int]) -> Text | None:
        options = self._parts[position - 1][1]
        if self._request.ranks > 1 or options.get("encoding") or len(self) < _MANY_PARTS:
            return None
        from pcgraph._io.formats.table._joining import joined_rows

        parts = ((_local_path(x.file), x.partition) for x in self._from(position, options))
        self._joined = joined_rows(table, columns, self._last.partition, parts, self._threads)
        if self._joined is not None:
            self._ahead.clear()
        return self._joined

    def _open_frame(self, file: Any, request: Request, later: Iterable[Part]) -> TableSource | None:
        if (frame := open_frame(file, request, later)) is not None:
            frame.refuse_options_for_text(request.options)
            frame.is_of_a_dataset = request.options is not self._request.options
        return frame

    def _parts_in(
        self, bundle: Bundle, member: str | None, options: ReadOptions
    ) -> list[tuple[Part, ReadOptions]]:
        """Return a bundle's parts, each with the options for it."""
        options = options.copy()
        options["member"] = member
        options["undirected"] = options.get("undirected") or bundle.is_undirected
        if bundle.vertices is not None:
            options["input_format"] = options.get("input_format") or "edgelist"
            self.vertex_lists.append(bundle.vertices)
        return [(part, options) for part in bundle.parts]


def _local_path(file: object) -> str:
    path = path_of(file)
    return path if type(path) is str else ""


def _edge_table(frame: TableSource) -> Format:
    from pcgraph._io.formats.table._format import EdgeTable

    return EdgeTable(frame)


@contextlib.contextmanager
def closing_on_failure(text: Text) -> Iterator[None]:
    """If the file was damaged meanwhile, that is the fault to report."""
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(text.close)
        try:
            yield
        finally:
            text.check_intact()
        on_failure.pop_all()
