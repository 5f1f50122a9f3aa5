"""A graph's files, in order. An archive or a folder gives way to the files that it holds."""

import contextlib
import os
from collections.abc import Iterator
from typing import Any

from pcgraph.core._errors import UsageError
from pcgraph.formats._detect import open_format
from pcgraph.formats._format import Format, Request
from pcgraph.formats.frames._open import open_frame, parts_of
from pcgraph.reader._options import ReadOptions
from pcgraph.reader.sources._bundle import Bundle
from pcgraph.reader.sources._open import name_of, open_text
from pcgraph.reader.sources._text import Text


class GraphFiles:
    def __init__(self, source: object, request: Request) -> None:
        files = parts_of(source)
        if not files:
            raise UsageError("the list of files is empty")
        for file in files[1:]:
            if _is_path(file):
                os.stat(file)  # A missing part is refused before the others are read.
        self._request = request
        self._files: list[tuple[Any, ReadOptions]] = [(file, request.options) for file in files]
        listed = request.options.get("vertices")
        self.vertex_lists: list[Any] = [] if listed is None else [listed]

    def __len__(self) -> int:
        """The count so far. It grows when an archive of several parts is opened."""
        return len(self._files)

    @property
    def names(self) -> list[str]:
        return [name_of(file) for file, _ in self._files]

    def open(self, position: int, previous: Format | None) -> Format:
        """Read the header of a file."""
        file, options = self._files[position]
        request = self._request._replace(options=options, previous=previous)
        if _is_path(file) and os.path.isdir(file):
            return self._open_folder(position, os.fspath(file), request)
        if frame := open_frame(file, request):
            return frame
        text = open_text(file, options.get("encoding"), options.get("member"))
        with closing_on_failure(text):
            if text.bundle is not None:
                request = request._replace(options=self._replace(position, text.bundle))
            return open_format(text, request)

    def _open_folder(self, position: int, folder: str, request: Request) -> Format:
        from pcgraph.reader.sources._folders import files_in, folder_bundle
        from pcgraph.reader.sources._members import refuse_versioned

        names, member = files_in(folder), request.options.get("member")
        refuse_versioned(names, folder)
        if member is None and (frame := open_frame(folder, request)):
            return frame
        self._replace(position, folder_bundle(folder, names, member))
        return self.open(position, request.previous)

    def _replace(self, position: int, bundle: Bundle) -> ReadOptions:
        """Put a bundle's files in its place, and return the options for them."""
        options = self._files[position][1].copy()
        options["member"] = None
        options["undirected"] = options.get("undirected") or bundle.is_undirected
        if bundle.vertices is not None:
            options["input_format"] = options.get("input_format") or "edgelist"
            self.vertex_lists.append(bundle.vertices)
        self._files[position : position + 1] = [(part, options) for part in bundle.parts]
        return options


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


def _is_path(file: Any) -> bool:
    return isinstance(file, str | os.PathLike) and file != "-"
