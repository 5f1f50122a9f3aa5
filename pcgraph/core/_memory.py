"""Refuse work that cannot fit, before the kernel kills the process for trying."""

import os
import re
import resource
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from pcgraph.core import _cgroup
from pcgraph.core._errors import UsageError
from pcgraph.core._flags import option
from pcgraph.core._text import quote

# Looking up the limits costs more than a small job does.
_ALWAYS_FITS, _FITS_ANY_LIMIT = 32 << 20, 1 << 20
_SIZE = r"(\d{1,20}(?:\.\d{0,20})?|\.\d{1,20}) *(?:([kmgt])(ib?|b)?|b)?"

# The most that this process may hold, while a job runs under `memory_limit`.
_ceiling: ContextVar[int | None] = ContextVar("memory ceiling", default=None)


class _Usage(NamedTuple):
    """This process's memory, in bytes."""

    mapped: int
    held: int  # Resident, and backed by no file.
    data: int  # Private and writable, whether touched or not.


@contextmanager
def limited_memory(limit: int | str | None, *, whole_process: bool = False) -> Iterator[None]:
    """Have `available_memory` keep to `limit` in this block. An inner limit can only tighten it.

    What a script held before the call is not the job's, unless the job is the `whole_process`.
    """
    ceiling = _ceiling.get()
    if limit is not None:
        wanted = parse_bytes(limit) + (0 if whole_process else _usage().held)
        ceiling = wanted if ceiling is None else min(ceiling, wanted)
    token = _ceiling.set(ceiling)
    try:
        yield
    finally:
        _ceiling.reset(token)


def parse_bytes(size: int | str) -> int:
    """Read a size. As in `sort`, `dd` and Slurm, G and GiB are powers of 1,024, and GB of 1,000.

    >>> parse_bytes("1.5K"), parse_bytes("2 kB"), parse_bytes(4096)
    (1536, 2000, 4096)
    """
    if not isinstance(size, str):
        count = int(size) if 0 < size < 2**63 else 0
    elif match := re.fullmatch(_SIZE, size.strip().lower()):
        number, prefix, suffix = match.groups()
        power = "kmgt".index(prefix) + 1 if prefix else 0
        count = int(float(number) * (1000 if suffix == "b" else 1024) ** power)
    else:
        count = 0
    if count <= 0:
        raise UsageError(
            f"{option('memory_limit')} takes a size such as 500M or 4G, not {quote(str(size))}"
        )
    return count


def is_limited() -> bool:
    """Whether the job has a `memory_limit`. This costs far less than `available_memory`."""
    return _ceiling.get() is not None


def require_memory(size: int, purpose: str) -> None:
    """Raise MemoryError, with the need, unless `size` more bytes are available."""
    if size <= (_FITS_ANY_LIMIT if is_limited() else _ALWAYS_FITS):
        return
    available = available_memory()
    if available is not None and size > available:
        raise MemoryError(
            f"{purpose} needs {format_bytes(size)} of memory, "
            f"and only {format_bytes(available)} is available"
            + (f" under {option('memory_limit').rstrip('=')}" if is_limited() else "")
        )


def available_memory() -> int | None:
    """Return the least that the machine, the cgroup, `ulimit` and the job's own limit leave.

    Mapped files count only against `ulimit -v`. None means that nothing is known.
    """
    held, ceiling = _usage().held, _ceiling.get()
    room = (
        _free_on_machine(held),
        _cgroup.free_memory(held),
        free_address_space(),
        None if ceiling is None else ceiling - held,
    )
    return min((max(0, size) for size in room if size is not None), default=None)


def free_address_space() -> int | None:
    """Return how much more `ulimit -v` and `ulimit -d` let this process map, touched or not."""
    room = []
    if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        room.append(limit - _usage().mapped)
    # Linux takes a data limit of 0 for none.
    if (limit := resource.getrlimit(resource.RLIMIT_DATA)[0]) not in (0, resource.RLIM_INFINITY):
        room.append(limit - _usage().data)
    return min(room, default=None)


def _free_on_machine(held: int) -> int:
    lines = _cgroup.read_if_present("/proc/meminfo").splitlines()
    kilobytes = dict(line.split()[:2] for line in lines)
    if "MemAvailable:" not in kilobytes:  # macOS makes room by compressing what others hold.
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") - held
    return (int(kilobytes["MemAvailable:"]) + int(kilobytes["SwapFree:"])) * 1024


def _usage() -> _Usage:
    if not (pages := _cgroup.read_if_present("/proc/self/statm").split()[:6]):
        from pcgraph.core._pages import mach_usage

        mapped, held = mach_usage()
        return _Usage(mapped, held, held)
    mapped, resident, shared, _, _, data = (int(n) * os.sysconf("SC_PAGE_SIZE") for n in pages)
    return _Usage(mapped, resident - shared, data)


def format_bytes(size: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB", "TB", "PB"):
        if size < 999.5 or unit == "PB":
            break
        size /= 1000
    return f"{size:.3g} {unit}"
