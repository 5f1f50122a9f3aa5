"""Write to a descriptor that the process was started with, such as standard output."""

import errno
import io
import os
import re
import stat
import sys
from typing import IO, Any, cast

STANDARD_OUTPUT = "-"
_MOST_LINKS = 40  # As Linux follows.


class WholeWriter(io.RawIOBase):
    """An unbuffered stream that writes all that it is given, or raises. It cannot seek.

    Python's own raw files may write a part, and say so only in the count that they return.
    """

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        rest = memoryview(data)
        size = rest.nbytes
        rest = rest.cast("B") if size else memoryview(b"")
        while rest:
            try:
                rest = rest[os.write(self._descriptor, rest) :]
            except BlockingIOError:  # Whoever shares the pipe has made it non-blocking.
                self._wait_for_room()
        return size

    def _wait_for_room(self) -> None:
        import select

        waiting = select.poll()
        waiting.register(self._descriptor, select.POLLOUT)
        waiting.poll()


def descriptor_named(path: str) -> int | None:
    """Return N if `path` leads to /dev/fd/N under any name, or is what descriptor 1 has open."""
    own = rf"(?:/dev|/proc/{os.getpid()}(?:/task/\d+)?)/fd/(\d+)"
    step = path
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(step)
        step = os.path.join(os.path.realpath(folder), name)
        if named := re.fullmatch(own, step):
            return int(named[1])
        if not os.path.islink(step):
            break
        step = os.path.join(os.path.dirname(step), os.readlink(step))
    return 1 if _is_behind_standard_output(path) else None


def is_standard_output(path: str) -> bool:
    """Whether what is written to `path` would mix with what is printed."""
    return (
        path == STANDARD_OUTPUT or descriptor_named(path) == 1 or _is_behind_standard_output(path)
    )


def _is_behind_standard_output(path: str) -> bool:
    try:
        status = os.stat(path)
        # Two writers to /dev/null, or to a terminal, lose nothing.
        return not stat.S_ISCHR(status.st_mode) and os.path.samestat(status, os.fstat(1))
    except OSError:
        return False


def check_descriptor(descriptor: int) -> None:
    """Refuse a descriptor that is closed, or open only for reading."""
    import fcntl

    if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
        raise OSError(errno.EBADF, os.strerror(errno.EBADF))


def open_descriptor(descriptor: int) -> IO[bytes]:
    """Go on from what is already written there. Opening its name anew would start again at 0."""
    for printed in (sys.stdout, sys.stderr):
        if printed is not None:
            printed.flush()
    return cast("IO[bytes]", WholeWriter(descriptor))


def open_standard_output() -> IO[bytes]:
    """Return the bytes under `sys.stdout`, which a script may have replaced."""
    if sys.stdout is None:
        raise OSError(errno.EBADF, "standard output is closed")
    sys.stdout.flush()
    stream = sys.stdout.buffer
    if isinstance(getattr(stream, "raw", stream), io.FileIO):
        return open_descriptor(stream.fileno())
    return stream


def print_whole() -> None:
    """Keep `print` from losing text, as it may under PYTHONUNBUFFERED."""
    stream = sys.stdout
    if isinstance(getattr(stream, "buffer", None), io.FileIO):
        whole = open_descriptor(stream.fileno())
        sys.stdout = io.TextIOWrapper(whole, stream.encoding, stream.errors, write_through=True)
