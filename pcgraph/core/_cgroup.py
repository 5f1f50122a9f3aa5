"""Read the CPU and memory limits that a container puts on this process."""

import functools
import math
import os

ROOT = "/sys/fs/cgroup"
# For versions 2 and 1: the controller, its limit, its usage, and the prefix of its statistics.
MEMORY_FILES = (
    ("", "memory.max", "memory.current", ""),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)
CACHES = ("active_file", "inactive_file", "slab_reclaimable")
NO_LIMIT = 1 << 62  # Version 1 gives a number near 2**63.


def cpu_quota() -> int | None:
    """Return the number of cores' worth of time allowed, rounded up."""
    quotas = [_numbers(folder, "cpu.max") for folder in _folders("")]
    quotas += [
        _numbers(folder, "cpu.cfs_quota_us") + _numbers(folder, "cpu.cfs_period_us")
        for folder in _folders("cpu")
    ]
    return min((math.ceil(pair[0] / pair[1]) for pair in quotas if len(pair) == 2), default=None)


def free_memory(own: int) -> int | None:
    """Return the least that any group above us has left. `own` is what this process holds."""
    room = [
        limit - max(own, _memory_held(folder, usage, prefix))
        for controller, maximum, usage, prefix in MEMORY_FILES
        for folder in _folders(controller)
        for limit in _numbers(folder, maximum)
        if limit < NO_LIMIT
    ]
    return min(room, default=None)


def _memory_held(folder: str, usage: str, prefix: str) -> int:
    """Count what all the group's processes use, but for the caches that the kernel would drop."""
    words = read_if_present(os.path.join(folder, "memory.stat")).split()
    counts = dict(zip(words[::2], words[1::2], strict=False))
    caches = sum(int(counts.get(prefix + name, 0)) for name in CACHES)
    return sum(_numbers(folder, usage)) - caches


@functools.cache
def _folders(controller: str) -> list[str]:
    """List our group and its ancestors, each of which may set a limit. Version 2 has no name."""
    for line in read_if_present("/proc/self/cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        if controller in controllers.split(","):
            parts = [part for part in group.split("/") if part]
            return [os.path.join(ROOT, controller, *parts[:n]) for n in range(len(parts) + 1)]
    return []


def _numbers(folder: str, name: str) -> list[int]:
    words = read_if_present(os.path.join(folder, name)).split()
    return [int(word) for word in words if word.isdigit()]


def read_if_present(path: str) -> str:
    try:
        with open(path, encoding="ascii", errors="replace") as file:
            return file.read()
    except OSError:
        return ""
