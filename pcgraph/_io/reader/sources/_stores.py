"""Ask the store behind a URL, through fsspec. A failed request is tried again a few times."""

import errno
import os
import re
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, NamedTuple, TypeVar

from pcgraph._io.reader.sources._streams import BLOCK_BYTES, Blocks
from pcgraph.core._errors import GraphFormatError, MissingExtraError, UsageError
from pcgraph.core._extras import import_extra
from pcgraph.core._text import printable
from pcgraph.core._urls import Url, storage_options, without_secrets

Answer = TypeVar("Answer")

PAUSES = (0.1, 0.5, 2.0)  # Seconds before each further try.
# What stores call the version of an object, the most telling first.
_VERSIONS = ("ETag", "etag", "generation", "sha", "Last-Modified", "mtime", "modify", "created")
_STATUSES = {401: errno.EACCES, 403: errno.EACCES, 404: errno.ENOENT, 410: errno.ENOENT}


class Stamp(NamedTuple):
    """What an object was when it was first seen."""

    size: int | None  # None if it can only be read from start to end.
    version: Mapping[str, Any]
    is_folder: bool = False

    @classmethod
    def of(cls, info: Mapping[str, Any]) -> "Stamp":
        version = {key: info[key] for key in _VERSIONS if info.get(key)}
        return cls(info.get("size"), version, info.get("type") == "directory")

    def check(self, now: "Stamp", name: str) -> None:
        shared = [key for key in self.version if key in now.version][:1]
        if self.size != now.size or any(self.version[x] != now.version[x] for x in shared):
            raise GraphFormatError("the file was changed while it was being read", name)


class Store:
    """Its methods take an object's `path` in the store, and its `name` for messages."""

    has_wildcards = "*?["

    def __init__(self, url: Url) -> None:
        fsspec = import_extra("fsspec", "remote", "A URL")
        protocol, options = re.split("::|://", url)[0], storage_options()
        if "::" not in url and isinstance(options.get(protocol), Mapping):
            options = options[protocol]
        elif "::" not in url:  # Leave out what is meant for other stores.
            known = fsspec.available_protocols()
            options = {key: x for key, x in options.items() if key not in known}
        password = re.search(r"://[^/:@]*:(.+)@", url.whole) if url != url.whole else None
        self._secrets = [*_texts_in(options), *(password.groups() if password else ())]
        try:
            fsspec.get_filesystem_class(protocol)
        except ValueError:
            raise UsageError(f"{url}: fsspec knows no store called {protocol}") from None
        except ImportError as error:
            raise MissingExtraError(f"{url}: this store needs a library. {error}") from None
        with self.reporting(url):
            self.files, self.root = fsspec.core.url_to_fs(url.whole, **options)
        # The others have one connection, which one thread may use at a time.
        self.is_concurrent = bool(self.files.async_impl)
        self._turn: AbstractContextManager[Any] = (
            nullcontext() if self.is_concurrent else threading.RLock()
        )

    def describe(self, path: str, name: str) -> Stamp:
        def ask() -> Stamp:
            self.files.invalidate_cache()  # It may remember what an earlier job saw.
            return Stamp.of(self.files.info(path))

        return self.insist(ask, name)

    def fetch(self, path: str, name: str, stamp: Stamp, start: int, stop: int) -> bytes:
        """Return exactly these bytes, of the very object that was stamped."""
        is_whole = stop - start == stamp.size

        def ask() -> bytes:
            # One answer is of one version, and a byte more shows whether that has grown.
            data: bytes = self.files.cat_file(path, start=start, end=stop + is_whole)
            if not is_whole or len(data) != stop:
                stamp.check(self.describe(path, name), name)
            return exactly(data, stop - start)

        try:
            return self.insist(ask, name)
        except OSError as error:
            if error.errno == errno.EINVAL:  # The range is past the end.
                stamp.check(self.describe(path, name), name)
            raise

    def stream(self, path: str, name: str, stamp: Stamp) -> Blocks:
        """Yield the whole of an object that has no size."""
        with self.reporting(name), self.files.open(path, "rb") as file:
            yield from iter(lambda: file.read(BLOCK_BYTES), b"")
        stamp.check(self.describe(path, name), name)

    def list(self, folder: str, name: str, is_deep: bool) -> dict[str, Stamp | None]:
        """Map what is in a folder, by its path there. If `is_deep`, that may be at any depth."""
        is_flat = is_deep and "_find" in vars(type(self.files))  # One request lists every key.

        def ask() -> Any:
            self.files.invalidate_cache()
            if is_flat:
                return self.files.find(folder, detail=True).values()
            return self.files.ls(folder, detail=True)

        start = len(folder.strip("/"))
        found = {x["name"].lstrip("/")[start:].lstrip("/"): x for x in self.insist(ask, name)}
        return {
            inside.rstrip("/"): Stamp.of(info)
            for inside, info in found.items()
            # An empty key that ends in a slash only stands for a folder.
            if inside and (info["type"] == "directory" or not inside.endswith("/"))
        }

    def child(self, folder: str, inside: str) -> str:
        return f"{folder.rstrip('/')}/{inside}" if folder and inside else folder or inside

    def insist(self, ask: Callable[[], Answer], name: str) -> Answer:
        with self.reporting(name):
            for pause in PAUSES:
                try:
                    with self._turn:
                        return ask()
                except Exception as error:
                    if not may_pass(error):
                        raise
                time.sleep(pause)
            with self._turn:
                return ask()

    @contextmanager
    def reporting(self, name: str) -> Iterator[None]:
        """Turn any library's failure into an OSError that shows no secret."""
        try:
            yield
        except (GraphFormatError, MemoryError):
            raise
        except Exception as error:
            code = _code_of(error)
            reason = os.strerror(code) if code == errno.ENOENT else self._reason_of(error)
            raise OSError(code, reason, str(name)) from None

    def _reason_of(self, error: Exception) -> str:
        reason = getattr(error, "strerror", None) or str(error) or type(error).__name__
        if isinstance(status := getattr(error, "status", None), int):
            reason = f"the server answered {status} {getattr(error, 'message', '')}"
        for secret in self._secrets:
            reason = reason.replace(secret, "...")
        return printable(" ".join(without_secrets(reason).split()))


def exactly(data: bytes, size: int) -> bytes:
    if len(data) != size:
        raise ConnectionError(f"the server sent {len(data):,} bytes in place of {size:,}")
    return data


def may_pass(error: Exception) -> bool:
    """Whether another try could end otherwise."""
    if isinstance(status := getattr(error, "status", None), int):
        return status >= 500 or status in (408, 429)
    lasting = (ValueError, TypeError, NotImplementedError, ImportError, MemoryError)
    is_about_keys = "Credential" in type(error).__name__
    return _code_of(error) == errno.EIO and not (isinstance(error, lasting) or is_about_keys)


def _code_of(error: Exception) -> int:
    if isinstance(error, FileNotFoundError | PermissionError):
        return errno.ENOENT if isinstance(error, FileNotFoundError) else errno.EACCES
    if (code := getattr(error, "errno", None)) in (errno.EINVAL, errno.EISDIR, errno.ENOSPC):
        return int(code)
    return _STATUSES.get(getattr(error, "status", 0), errno.EIO)


def _texts_in(options: Mapping[str, Any]) -> Iterator[str]:
    """Yield the options' words, of which any but an address may be a secret."""
    for value in options.values():
        if isinstance(value, Mapping):
            yield from _texts_in(value)
        elif isinstance(value, str) and len(value) > 3 and "://" not in value:
            yield value
