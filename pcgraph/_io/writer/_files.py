"""Write a file all or nothing."""

import contextlib
import errno
import os
import stat
from collections.abc import Hashable, Iterable, Iterator
from typing import IO, cast

from pcgraph._io.writer._descriptors import STANDARD_OUTPUT as STANDARD_OUTPUT
from pcgraph._io.writer._descriptors import (
    check_descriptor,
    descriptor_named,
    open_descriptor,
    open_standard_output,
)
from pcgraph.core._errors import InputError
from pcgraph.core._running import output_lifetime
from pcgraph.core._types import PathLike
from pcgraph.core._urls import Url, resolved


def is_stream(path: PathLike) -> bool:
    """Whether the path is standard output, a pipe or a device, and so has no file beside it."""
    path = resolved(path)
    return path == STANDARD_OUTPUT or descriptor_named(path) is not None or _is_special(path)


def exists(path: PathLike) -> bool:
    return _identity_at(resolved(path)) is not None


def check_writable(
    path: PathLike, inputs: Iterable[object] = (), member: str | None = None
) -> None:
    """Refuse, before any work is done, a path that cannot be written or that is an input.

    An input may be a folder, of which `member` chooses, or a pattern.
    """
    path = resolved(path)
    if path == STANDARD_OUTPUT:
        return
    if os.path.isdir(path) or path.endswith(os.sep):
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
    if (identity := _identity_at(path)) is not None:
        from pcgraph._io.writer._inputs import is_input

        if is_input(identity, inputs, member):
            raise InputError(f"{path} is an input, and will not be written over")
    if isinstance(path, Url):
        return
    with _named(path):
        if (descriptor := descriptor_named(path)) is not None:
            check_descriptor(descriptor)
        elif os.path.exists(path) and not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        elif not _is_special(path):
            _Draft(os.path.realpath(path)).discard()


@contextlib.contextmanager
def open_output(path: PathLike) -> Iterator[IO[bytes]]:
    """Yield a binary stream, compressed by the extension, that replaces `path` on success."""
    path = resolved(path)
    with _named(path), _open_plain(path) as plain, _compressing(plain, path) as stream:
        yield stream


@contextlib.contextmanager
def _open_plain(path: str) -> Iterator[IO[bytes]]:
    if path == STANDARD_OUTPUT:
        stream = open_standard_output()
        yield stream
        stream.flush()
    elif isinstance(path, Url):
        from pcgraph._io.writer._uploads import open_upload

        with output_lifetime() as lifetime:
            yield lifetime.enter_context(open_upload(path))
    elif (descriptor := descriptor_named(path)) is not None:
        yield open_descriptor(descriptor)
    elif _is_special(path):
        with open(path, "wb") as stream:
            yield stream
    else:
        with output_lifetime() as lifetime:
            draft = lifetime.enter_context(_drafted(path))
            with open(draft.descriptor, "wb", closefd=False) as stream:
                yield stream


@contextlib.contextmanager
def _drafted(path: str) -> Iterator["_Draft"]:
    draft = _Draft(os.path.realpath(path))
    try:
        yield draft
        with _named(path):
            draft.publish()
    finally:
        draft.discard()


class _Draft:
    """A file beside its target. Where it can, it has no name, so a killed process leaves none."""

    def __init__(self, target: str) -> None:
        folder, name = os.path.split(target)
        self._target = target
        self._path = os.path.join(folder, f".{name[:40]}.{os.urandom(6).hex()}.part")
        self._nameless = hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd")
        if self._nameless:
            try:
                self.descriptor = os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
            except OSError:
                self._nameless = False
        if not self._nameless:
            self.descriptor = os.open(self._path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o666)

    def publish(self) -> None:
        with contextlib.suppress(FileNotFoundError, PermissionError):
            os.fchmod(self.descriptor, stat.S_IMODE(os.stat(self._target).st_mode))
        if self._nameless:
            # Any directory descriptor makes Python call linkat, which follows the /proc link.
            os.link(f"/proc/self/fd/{self.descriptor}", self._path, src_dir_fd=self.descriptor)
        os.replace(self._path, self._target)

    def discard(self) -> None:
        os.close(self.descriptor)
        with contextlib.suppress(FileNotFoundError):
            os.unlink(self._path)


def _compressing(plain: IO[bytes], path: str) -> contextlib.AbstractContextManager[IO[bytes]]:
    stream: object
    match os.path.splitext(path.lower())[1]:
        case ".gz":
            import gzip

            # No name or time in the header, so that equal content gives equal bytes.
            stream = gzip.GzipFile("", "wb", compresslevel=1, fileobj=plain, mtime=0)
        case ".zst":
            from pcgraph.core._zstd import zstd

            stream = zstd.ZstdFile(
                plain, "wb", options={zstd.CompressionParameter.checksum_flag: 1}
            )
        case ".bz2":
            import bz2

            stream = bz2.BZ2File(plain, "wb")
        case ".xz":
            import lzma

            stream = lzma.LZMAFile(plain, "wb", preset=1)  # noqa: SIM115
        case _:
            stream = contextlib.nullcontext(plain)
    return cast("contextlib.AbstractContextManager[IO[bytes]]", stream)


@contextlib.contextmanager
def _named(path: str) -> Iterator[None]:
    """Make a failure name the user's path, and not the draft's."""
    try:
        yield
    except OSError as error:
        other = error.filename
        is_ours = other is None or not (os.path.isfile(other) or "://" in str(other))
        if error.errno is None or not is_ours:
            raise
        raise OSError(error.errno, error.strerror, path) from None


def _is_special(path: str) -> bool:
    """Whether the path is a pipe or a device, which is written in place."""
    return os.path.exists(path) and not os.path.isfile(path)


def _identity_at(path: str) -> Hashable:
    if isinstance(path, Url):
        from pcgraph._io.writer._uploads import existing_at

        return existing_at(path)
    if not os.path.isfile(path):
        return None
    from pcgraph._io.writer._inputs import identity_of

    return identity_of(path)
