import mmap
import resource
import sys

import numpy as np
import pytest

from pcgraph.core import _cgroup
from pcgraph.core._memory import available_memory, limited_memory, parse_bytes
from support import run_python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits and /proc")
GB = 10**9


@pytest.mark.parametrize(
    "files",
    [
        {
            "memory.max": 50 * GB,
            "memory.current": 50 * GB,
            "memory.stat": "anon 9\nfile 9\nactive_file 100000000\ninactive_file 200000000",
        },
        {
            "memory.limit_in_bytes": 50 * GB,
            "memory.usage_in_bytes": 50 * GB - 100_000_000,
            "memory.stat": "inactive_file 7\ntotal_inactive_file 200000000",
        },
    ],
    ids=["version 2", "version 1"],
)
def test_what_the_cgroups_other_processes_hold_is_not_free(files, tmp_path, monkeypatch):
    for name, content in files.items():
        (tmp_path / name).write_text(str(content))
    (tmp_path / "ours").mkdir()
    (tmp_path / "ours" / "memory.max").write_text("max")
    monkeypatch.setattr(_cgroup, "_folders", lambda _: [str(tmp_path), str(tmp_path / "ours")])
    assert available_memory() == 300_000_000


@pytest.mark.capped
def test_a_limit_on_data_refuses_a_job_with_its_need():
    result = run_python(
        *("-m", "pcgraph.cc", "--num-vertices", 10**8),
        stdin=b"0 1\n",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (300 << 20, 300 << 20)),
    )
    assert result.status == 1
    assert "MB is available" in result.err


@pytest.mark.parametrize(
    ("size", "count"),
    [("4G", 4 << 30), ("4gib", 4 << 30), ("4 GB", 4 * GB), (".5M", 1 << 19), ("9", 9), (4e9, 4e9)],
)
def test_sizes_are_read_with_their_units(size, count):
    assert parse_bytes(size) == count


@pytest.mark.parametrize("size", ["", "G", "0", "-1G", "4X", "50%", -3, float("inf"), float("nan")])
def test_a_size_that_makes_no_sense_is_refused(size):
    with pytest.raises(ValueError, match="such as 500M"):
        parse_bytes(size)


def test_a_limit_counts_what_the_job_takes_and_ends_with_it():
    with limited_memory("100M"):
        assert available_memory() == pytest.approx(100 << 20, abs=5 << 20)
        # malloc might hand out memory that the process already holds.
        held = np.frombuffer(mmap.mmap(-1, 40 << 20, mmap.MAP_PRIVATE), np.uint8)
        held[:] = 1
        with limited_memory("1G"), limited_memory(None):
            assert available_memory() == pytest.approx((100 << 20) - held.size, abs=5 << 20)
    assert available_memory() > 100 << 20


def test_a_command_keeps_to_its_limit(cli, tmp_path):
    (tmp_path / "pair.el").write_text("0 1\n")
    result = cli("cc", "pair.el", "--num-vertices", 10**7, "--memory-limit", "50M")
    assert result.status == 1
    assert "available under --memory-limit" in result.err
    assert cli("cc", "pair.el", "--num-vertices", 10**6, "--memory-limit", "1T").status == 0
    assert cli("cc", "pair.el", "--memory-limit", "lots").status == 2
