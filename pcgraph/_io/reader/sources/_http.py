"""A web server as a store. fsspec's own calls hide the status, and take ranges on trust."""

import contextlib
import time
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote, unquote

from pcgraph._io.reader.sources import _stores
from pcgraph._io.reader.sources._stores import Stamp, Store, exactly, may_pass
from pcgraph._io.reader.sources._streams import BLOCK_BYTES, Blocks
from pcgraph.core._extras import import_extra
from pcgraph.core._urls import Url

PATIENCE = 60  # Seconds of silence, after which a connection counts as dropped.
_PARTIAL, _EMPTY = 206, 416


class WebStore(Store):
    has_wildcards = "*"

    def __init__(self, url: Url) -> None:
        aiohttp = import_extra("aiohttp", "remote", "A URL")
        super().__init__(url)
        timeout = aiohttp.ClientTimeout(sock_connect=PATIENCE, sock_read=PATIENCE)
        self._request = {"timeout": timeout, **self.files.kwargs, "auto_decompress": False}

    def describe(self, path: str, name: str) -> Stamp:
        """A signed URL allows only GET, and only an answer shows whether ranges are sent."""

        def ask() -> Stamp:
            with self._get(path, "bytes=0-0") as answer:
                is_page = answer.url.path.endswith("/") and answer.content_type == "text/html"
                return _stamp_of(answer)._replace(is_folder=is_page)

        return self.insist(ask, name)

    def fetch(self, path: str, name: str, stamp: Stamp, start: int, stop: int) -> bytes:
        def ask() -> bytes:
            with self._get(path, f"bytes={start}-{stop - 1}") as answer:
                stamp.check(_stamp_of(answer), name)
                if not answer.headers["Content-Range"].startswith(f"bytes {start}-"):
                    raise ConnectionError("the server sent another range than was asked for")
                return exactly(self._wait(answer.read), stop - start)

        return self.insist(ask, name)

    def stream(self, path: str, name: str, stamp: Stamp) -> Blocks:
        """After a dropped connection, start again, and pass over what has been given."""
        import zlib

        given, given_sum, pauses = 0, 0, list(_stores.PAUSES)
        with self.reporting(name):
            while True:
                seen = seen_sum = 0
                try:
                    for block in self._blocks(path, name, stamp):
                        old, new = block[: given - seen], block[given - seen :]
                        seen, seen_sum = seen + len(old), zlib.crc32(old, seen_sum)
                        if new:
                            # With no version to go by, only the bytes can show a change.
                            Stamp(given_sum, {}).check(Stamp(seen_sum, {}), name)
                            seen = given = given + len(new)
                            seen_sum = given_sum = zlib.crc32(new, given_sum)
                            yield new
                    Stamp(given_sum, {}).check(Stamp(seen_sum, {}), name)
                    return
                except Exception as error:
                    if not (pauses and may_pass(error)):
                        raise
                time.sleep(pauses.pop(0))

    def list(self, folder: str, name: str, is_deep: bool) -> dict[str, Stamp | None]:
        """Follow the links of an index page that lead one step down."""
        folder = folder.rstrip("/") + "/"

        def ask() -> Any:
            self.files.invalidate_cache()
            return self.files.ls(folder, detail=False)

        links = (x[len(folder) :] for x in self.insist(ask, name) if x.startswith(folder))
        steps = {unquote(x.removeprefix("./")) for x in links if "?" not in x and "#" not in x}
        return {
            step.rstrip("/"): Stamp(None, {}, is_folder=True) if step.endswith("/") else None
            for step in steps
            if "/" not in step.rstrip("/") and step.strip("./")
        }

    def child(self, folder: str, inside: str) -> str:
        return super().child(folder, quote(inside))

    def _blocks(self, path: str, name: str, stamp: Stamp) -> Blocks:
        with self._get(path, None) as answer:
            stamp.check(_stamp_of(answer), name)
            yield from iter(lambda: self._wait(answer.content.read, BLOCK_BYTES), b"")

    @contextlib.contextmanager
    def _get(self, path: str, span: str | None) -> Iterator[Any]:
        # Ranges count the bytes as they are stored, and our own readers undo any compression.
        headers = {**self._request.get("headers", {}), "Accept-Encoding": "identity"}
        request = self._request | {"headers": headers | ({"Range": span} if span else {})}
        # A signature holds only for the query as it is spelled.
        url = import_extra("yarl", "remote", "A URL").URL(path, encoded="?" in path)

        async def get() -> Any:
            return await (await self.files.set_session()).get(url, **request)

        answer = self._wait(get)
        try:
            if answer.status >= 300 and answer.status != _EMPTY:
                raise _Refusal(answer.status, answer.reason)
            yield answer
        finally:
            self.files.loop.call_soon_threadsafe(answer.release)

    def _wait(self, call: Any, *arguments: Any) -> Any:
        import asyncio

        return asyncio.run_coroutine_threadsafe(call(*arguments), self.files.loop).result()


class _Refusal(Exception):
    def __init__(self, status: int, message: str) -> None:
        self.status, self.message = status, message


def _stamp_of(answer: Any) -> Stamp:
    total = answer.headers.get("Content-Range", "").rpartition("/")[2]
    has_ranges = answer.status == _PARTIAL and total.isdecimal()
    size = int(total) if has_ranges else 0 if answer.status == _EMPTY else None
    version = {key: answer.headers.get(key) for key in ("ETag", "Last-Modified")}
    return Stamp.of({**version, "size": size})
