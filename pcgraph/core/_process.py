"""How this process was started, as far as that bears on its threads."""

import os

from pcgraph.core._cgroup import read_if_present

FORKED_WITHOUT_EXEC = 0x40  # Linux's PF_FORKNOEXEC.
STACK_UNITS = {"b": 1, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30}


def was_forked() -> bool:
    """Whether this is a forked copy of a program, which no hook saw if we were imported later."""
    fields = read_if_present("/proc/self/stat").rpartition(")")[2].split()
    return len(fields) > 6 and bool(int(fields[6]) & FORKED_WITHOUT_EXEC)


def openmp_stack_size() -> int:
    """Return the bytes of stack that each OpenMP thread gets, or 0 for the system's default."""
    for name in ("OMP_STACKSIZE", "GOMP_STACKSIZE"):
        setting = os.environ.get(name, "").strip().lower()
        number, unit = (setting[:-1], setting[-1]) if setting[-1:].isalpha() else (setting, "k")
        if number.strip().isdecimal() and unit in STACK_UNITS:
            return min(int(number) * STACK_UNITS[unit], 1 << 62)
    return 0
