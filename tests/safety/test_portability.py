"""What stands in for Linux's facilities and for GCC's library, run with those hidden."""

import os
import random
import subprocess
import tempfile
from pathlib import Path

import pytest

from pcgraph.core import _cgroup, _memory, _pages, _threads
from support import ROOT, SAMPLES

PAGE = os.sysconf("SC_PAGE_SIZE")


@pytest.fixture
def hide_linux(monkeypatch):
    def hide():
        is_folder = os.path.isdir
        monkeypatch.setattr(os.path, "isdir", lambda at: "/proc/" not in str(at) and is_folder(at))
        monkeypatch.setattr(_cgroup, "read_if_present", lambda _: "")
        monkeypatch.setattr(_cgroup, "_folders", _cgroup._folders.__wrapped__)
        monkeypatch.setattr(_threads, "_quota", _cgroup.cpu_quota)
        monkeypatch.setattr(tempfile, "_O_TMPFILE_WORKS", False)
        for name in ("sched_getaffinity", "O_TMPFILE"):
            monkeypatch.delattr(os, name, raising=False)

    return hide


@pytest.mark.parametrize("command", ["cc", "pagerank"])
def test_a_command_writes_the_same_file_and_leaves_no_draft(command, cli, hide_linux, tmp_path):
    words = (command, SAMPLES / "follows.csv", "--threads", 2, "--memory-limit", "20G", "-o")
    assert cli(*words, "with.csv").status == 0
    hide_linux()
    assert cli(*words, "without.csv").status == 0
    assert sorted(os.listdir(tmp_path)) == ["with.csv", "without.csv"]
    assert (tmp_path / "without.csv").read_bytes() == (tmp_path / "with.csv").read_bytes()


def test_every_core_is_usable(hide_linux, monkeypatch):
    hide_linux()
    monkeypatch.setattr(os, "cpu_count", lambda: 37)
    assert _threads.usable_cores() == 37


def test_work_that_is_larger_than_the_machine_is_refused(hide_linux):
    hide_linux()
    with pytest.raises(MemoryError, match="the matrix needs"):
        _memory.require_memory(os.sysconf("SC_PHYS_PAGES") * PAGE + 1, "the matrix")


def test_a_memory_limit_counts_what_mach_says_is_held(hide_linux, monkeypatch):
    hide_linux()
    monkeypatch.setattr(_pages, "mach_usage", lambda: (1 << 40, 30 << 20))
    with _memory.limited_memory("100M", whole_process=True):
        assert _memory.available_memory() == 70 << 20


def test_a_stack_is_whole_pages(monkeypatch):
    monkeypatch.setenv("OMP_STACKSIZE", "2049k")
    assert _threads.stack_size.__wrapped__() == (2048 << 10) + PAGE


@pytest.mark.parametrize("flags", [[], ["-DPCG_NO_FROM_CHARS"]], ids=["own", "strtod"])
def test_floats_are_parsed_as_python_does(flags, tmp_path):
    draw = random.Random(1)
    numbers = ["0", "-0.0", ".5", "5.", "1E+3", "inf", "-Infinity", "nan", "9007199254740993"]
    numbers += [f"{draw.uniform(-9, 9):.25f}e{draw.randint(-300, 300)}" for _ in range(500)]
    others = ["", "-", ".", "+1", " 1", "1 ", "1,5", "1e", "0x10", "nan(1)", "1e999", "1e-999"]
    driver, program = Path(__file__).with_name("decimals_driver.cpp"), tmp_path / "driver"
    subprocess.run(["c++", "-std=c++17", *flags, "-I", ROOT, driver, "-o", program], check=True)
    lines = "\n".join([*numbers, *others, ""])
    found = subprocess.check_output([program], input=lines, text=True).split()
    assert found[len(numbers) :] == ["-"] * len(others)
    parsed = [float.fromhex(text).hex() for text in found[: len(numbers)]]
    assert parsed == [float(text).hex() for text in numbers]
