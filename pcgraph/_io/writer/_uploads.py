"""Write to a URL, all or nothing."""

import contextlib
import errno
import io
import os
import posixpath
from collections.abc import Iterator
from typing import IO, Any, cast

from pcgraph._io.reader.sources._remote import identity_in, open_store
from pcgraph._io.reader.sources._stores import Store
from pcgraph.core._errors import UsageError
from pcgraph.core._urls import Url

PART_BYTES = 16 << 20  # S3 takes 10,000 parts, so an output may have 156 GiB.


def existing_at(url: Url) -> tuple[str, str] | None:
    """Return the identity of the file that is there, if one is. Refuse what cannot be written."""
    store = _store_for(url)
    try:
        is_folder = url.endswith("/") or store.describe(store.root, url).is_folder
    except PermissionError:  # A role may be allowed to write, and not to look.
        return None
    except FileNotFoundError:
        if store.is_concurrent and (bucket := store.root.partition("/")[0]):
            with contextlib.suppress(PermissionError):
                store.describe(bucket, url)
        return None
    if is_folder:
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), str(url))
    return identity_in(store, store.root)


@contextlib.contextmanager
def open_upload(url: Url) -> Iterator[IO[bytes]]:
    """An object store shows nothing until the file is closed. Any other is given a draft."""
    store = _store_for(url)
    folder, name = posixpath.split(store.root)
    draft = posixpath.join(folder, f".{name[:40]}.{os.urandom(6).hex()}.part")
    path = store.root if store.is_concurrent else draft
    file = store.insist(lambda: store.files.open(path, "wb", block_size=PART_BYTES), url)
    try:
        yield cast("IO[bytes]", _Upload(file, store, url))
        with store.reporting(url):
            file.close()
            if path == draft:
                store.files.mv(draft, store.root)
    except BaseException:
        with contextlib.suppress(Exception):  # The first failure is the one to report.
            _abandon(file, store, path if path == draft else None)
        raise


def _abandon(file: Any, store: Store, draft: str | None) -> None:
    if draft is None:
        file.closed = True  # Or else collecting it would publish what it has.
        file.discard()
        return
    try:
        file.close()
    finally:
        store.files.rm_file(draft)


def _store_for(url: Url) -> Store:
    if url.startswith(("http://", "https://")):
        raise UsageError(f"{url}: a web server can be read, but not written to")
    return open_store(url)


class _Upload(io.RawIOBase):
    """It cannot seek, and closing it publishes nothing."""

    def __init__(self, file: Any, store: Store, url: Url) -> None:
        self._file, self._store, self._url, self._size = file, store, url, 0

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._size

    def write(self, data: Any) -> int:
        whole = memoryview(data)
        with self._store.reporting(self._url):
            # In parts, since the library copies what it is given.
            for start in range(0, whole.nbytes, PART_BYTES):
                self._file.write(whole.cast("B")[start : start + PART_BYTES])
        self._size += whole.nbytes
        return whole.nbytes
