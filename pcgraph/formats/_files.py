"""A graph's parts, in order. A folder, a pattern or an archive gives way to the files in it."""

import contextlib
import os
from collections.abc import Iterator
from typing import Any

from pcgraph.core._errors import UsageError
from pcgraph.formats._detect import open_format
from pcgraph.formats._format import Format, Request
from pcgraph.formats.frames._open import open_frame, parts_of
from pcgraph.reader._options import ReadOptions
from pcgraph.reader.sources._bundle import Bundle, Part
from pcgraph.reader.sources._open import name_of, open_text, parquet_in
from pcgraph.reader.sources._parts import bundle_of, path_of
from pcgraph.reader.sources._text import Text


class GraphFiles:
    def __init__(self, source: object, request: Request) -> None:
        files, options = parts_of(source), request.options
        if not files:
            raise UsageError("the list of files is empty")
        self._request = request
        listed = options.get("vertices")
        self.vertex_lists: list[Any] = [] if listed is None else [listed]
        self._parts: list[tuple[Part, ReadOptions]] = []
        for file in files:
            found = bundle_of(file, options.get("member"))
            if found is None or _is_walked_by_frames(file, found[0], options):
                self._parts.append((Part(file), options))
            else:
                self._parts += self._parts_in(*found, options)
        for part, _ in self._parts[1:]:
            if path := path_of(part.file):
                os.stat(path)  # A missing part is refused before the others are read.

    def __len__(self) -> int:
        """The count so far. It grows when an archive of several parts is opened."""
        return len(self._parts)

    @property
    def names(self) -> list[str]:
        return [name_of(part.file) for part, _ in self._parts]

    def open(self, position: int, previous: Format | None) -> Format:
        """Read the header of a part."""
        (file, partition), options = self._parts[position]
        request = self._request._replace(options=options, previous=previous, partition=partition)
        if frame := open_frame(file, request):
            return frame
        text = open_text(file, options.get("encoding"), options.get("member"))
        with closing_on_failure(text):
            if text.bundle is not None:
                inside = self._parts_in(text.bundle, None, options)
                inside = [(Part(x.file, partition + x.partition), left) for x, left in inside]
                self._parts[position : position + 1] = inside
                request = request._replace(options=inside[0][1], partition=inside[0][0].partition)
            if request.options is not self._request.options:  # It is from a folder or an archive.
                if (copy := parquet_in(text)) and (frame := open_frame(copy, request)):
                    return frame
                if text.extension == ".parquet":
                    raise text.file_error("this is unfinished, damaged, or is not Parquet")
            _refuse_ends_in_keys(request, text)
            return open_format(text, request)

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


def _is_walked_by_frames(file: Any, bundle: Bundle, options: ReadOptions) -> bool:
    """Whether it is a folder of Parquet alone, whose keys and columns `frames` matches itself."""
    from pcgraph.formats.frames._open import _files_under, _is_parquet

    paths = [part.file for part in bundle.parts]
    is_whole = os.path.isdir(file) and paths == list(_files_under(os.fspath(file)))
    return is_whole and not options.get("member") and any(map(_is_parquet, paths[:16]))


def _refuse_ends_in_keys(request: Request, text: Text) -> None:
    for key, _ in request.partition:
        if key.lower() in ("source", "src", "from", "target", "dst", "to"):
            raise text.file_error(
                f"the column {key} is in the names of folders, where only Parquet may have it"
            )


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
