"""Read the files behind a URL where they are, by ranges that are fetched ahead on other threads."""

import bisect
import contextlib
import errno
import io
import os
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from typing import IO, Any, cast

from pcgraph._io.reader.sources._bundle import HEAD_BYTES, Bundle, Part
from pcgraph._io.reader.sources._folders import Entry, Folder, first_wildcard
from pcgraph._io.reader.sources._stores import Stamp, Store
from pcgraph._io.reader.sources._streams import Blocks, RangedFile, spooled
from pcgraph.core._memory import available_memory
from pcgraph.core._text import printable
from pcgraph.core._urls import Url

PIECE_BYTES = 8 << 20  # Of one request, which costs a server much however small it is.
PIECES_AHEAD = 4
START_BYTES = 1 << 17  # Enough to know a file by, and the whole of a small one.
_SMALL_KEPT = 24


def open_store(url: Url) -> Store:
    if not url.startswith(("http://", "https://")):
        return Store(url)
    from pcgraph._io.reader.sources._http import WebStore

    return WebStore(url)


def url_bundle(url: Url, asked: str | None) -> tuple[Bundle, str | None]:
    """Return the files that a URL names, and what is left of `asked` for them."""
    store = open_store(url)
    is_signed = "?" in url.whole and "?" not in url
    cut = None if is_signed else first_wildcard(store.root, store.has_wildcards)
    try:
        stamp = store.describe(store.root, url)
    except (FileNotFoundError, PermissionError):  # Some stores hide that there is no such file.
        if cut is None:
            raise
        pattern = store.root[cut:]
        top = url.removesuffix(pattern)
        return _RemoteFolder(url, store, store.root[:cut], top).matching(pattern), asked
    if stamp.is_folder:
        return _RemoteFolder(url, store, store.root, url).chosen(asked), None
    return Bundle([Part(RemoteFile(_Object(store, store.root, str(url), stamp, {})))]), asked


class _Object:
    """One version of one object. `small` holds the latest small ranges of it and its siblings."""

    def __init__(
        self,
        store: Store,
        path: str,
        name: str,
        stamp: Stamp | None,
        small: dict[tuple[str, int, int], Future[bytes]],
    ) -> None:
        self.store, self.path, self.name = store, path, name
        self.next: _Object | None = None  # The part that will be read after it.
        self._stamp, self._small = stamp, small

    @property
    def stamp(self) -> Stamp:
        self._stamp = self._stamp or self.store.describe(self.path, self.name)
        return self._stamp

    def start(self) -> bytes:
        """Return its first bytes, and ask for those of the next parts."""
        part: _Object | None = self
        for _ in range(PIECES_AHEAD + 1):
            if part is not None and part._stamp and part._stamp.size:
                part.request(0, min(START_BYTES, part._stamp.size))
                part = part.next
        size = min(START_BYTES, self.stamp.size or 0)
        return self.request(0, size).result() if size else b""

    def request(self, start: int, stop: int) -> Future[bytes]:
        if (future := self._small.get(key := (self.path, start, stop))) is not None:
            return future
        future, stamp = Future[bytes](), self.stamp

        def fetch() -> None:
            try:
                future.set_result(self.store.fetch(self.path, self.name, stamp, start, stop))
            except BaseException as error:
                future.set_exception(error)

        # A daemon, since a server that never answers must not keep the process alive.
        threading.Thread(target=fetch, name="pcgraph-fetch", daemon=True).start()
        if stop - start <= START_BYTES:  # Headers and footers are asked for again and again.
            self._small[key] = future
            for old in list(self._small)[:-_SMALL_KEPT]:
                self._small.pop(old, None)
        return future


class RemoteFile(RangedFile):
    """Within each of `ranges`, which are offsets and lengths, it fetches ahead of its reader."""

    def __init__(self, source: _Object, ranges: Sequence[tuple[int, int]] = ()) -> None:
        self.name = source.name
        self._source, self._position = source, 0
        self._spans = sorted((start, start + length) for start, length in ranges if length)
        self._held: dict[tuple[int, int], dict[int, Future[bytes]]] = {}  # By span, then by start.
        if ranges:
            room = min(PIECE_BYTES, (available_memory() or 1 << 62) // 48)
            self._piece = max(START_BYTES, room // min(len(ranges), 4))
        if len(self._spans) > 1:  # The columns of a table, which will be read side by side.
            for span in self._spans:
                self._piece_at(span[0], span)

    @property
    def size(self) -> int | None:
        return self._source.stamp.size

    @property
    def identity(self) -> tuple[str, str]:
        return identity_in(self._source.store, self._source.path)

    def view(self, ranges: Sequence[tuple[int, int]] = ()) -> "RemoteFile":
        return RemoteFile(self._source, ranges)

    def blocks(self) -> Blocks:
        source = self._source
        if self.size is None:
            yield from source.store.stream(source.path, self.name, source.stamp)
            return
        view = self.view([(0, self.size)])
        while block := view._read_some(self.size):
            yield block

    def seekable(self) -> bool:
        return self.size is not None

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        position = offset + (0, self._position, self.size or 0)[whence]
        if position < 0:
            raise OSError(errno.EINVAL, os.strerror(errno.EINVAL), self.name)
        self._position = position
        return position

    def read(self, size: int | None = -1) -> bytes:
        if self.size is None:
            raise io.UnsupportedOperation(f"{self.name} can be read only from start to end")
        stop = self.size if size is None or size < 0 else min(self.size, self._position + size)
        return b"".join(iter(lambda: self._read_some(stop), b""))

    def _read_some(self, stop: int) -> bytes:
        """Return the next bytes, as many of those before `stop` as one request has."""
        position = self._position
        if position >= stop:
            return b""
        before = bisect.bisect(self._spans, position, key=lambda span: span[0])
        if position < START_BYTES:
            start, data = 0, self._source.start()
        elif before and position < self._spans[before - 1][1]:
            start, future = self._piece_at(position, self._spans[before - 1])
            data = future.result()
        else:
            start, data = position, self._source.request(position, stop).result()
        data = data[position - start : stop - start]
        self._position += len(data)
        return data

    def _piece_at(self, position: int, span: tuple[int, int]) -> tuple[int, Future[bytes]]:
        """Ask for the piece that holds a position and, unless the reader jumped, for the next."""
        first, end = max(span[0], START_BYTES), span[1]
        if end <= first:  # It lies among the first bytes, which are fetched anyway.
            return 0, Future()
        piece, held = self._piece, self._held.get(span, {})
        # Pieces start at round offsets, as do the chunks in which stores keep an object.
        start = max(first, position) // piece * piece
        is_onward = start <= first or start in held or start - piece in held
        ahead = max(1, PIECES_AHEAD // len(self._spans)) if is_onward else 0
        self._held[span] = {
            at: held.get(at) or self._source.request(max(first, at), min(end, at + piece))
            for at in range(start, end, piece)[: 1 + ahead]
        }
        return max(first, start), self._held[span][start]


def identity_in(store: Store, path: str) -> tuple[str, str]:
    return type(store.files).__name__, path.strip("/")


class _RemoteFolder(Folder):
    def __init__(self, url: Url, store: Store, root: str, top: str) -> None:
        super().__init__(str(url), str(top))
        self._store, self._root = store, root
        self._stamps: dict[str, Stamp | None] = {}
        self._small: dict[tuple[str, int, int], Future[bytes]] = {}
        self._last: _Object | None = None

    def entries(self, inside: str, is_deep: bool) -> Iterator[Entry]:
        folder = self._store.child(self._root, inside)
        for name, stamp in self._store.list(folder, self.name, is_deep).items():
            self._stamps[os.path.join(inside, name)] = stamp
            size = 1 if stamp is None or stamp.size is None else stamp.size
            yield Entry(name, "folder" if stamp and stamp.is_folder else "file", size)

    def file(self, name: str) -> Any:
        source = self._object(name)
        if self._last is not None:
            self._last.next = source
        self._last = source
        return RemoteFile(source)

    def seekable(self, name: str) -> IO[bytes]:
        file = RemoteFile(self._object(name))
        return cast("IO[bytes]", file) if file.seekable() else spooled(file.blocks())

    def blocks_of(self, name: str) -> Blocks:
        return RemoteFile(self._object(name)).blocks()

    def head_of(self, name: str) -> bytes:
        head = b""
        with contextlib.closing(self.blocks_of(name)) as blocks:
            while len(head) < HEAD_BYTES and (block := next(blocks, b"")):
                head += block
        return head[:HEAD_BYTES]

    def _object(self, name: str) -> _Object:
        path, title = self._store.child(self._root, name), os.path.join(self.top, printable(name))
        return _Object(self._store, path, title, self._stamps[name], self._small)
