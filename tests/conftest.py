import io
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from pcgraph._io.reader import _feed
from pcgraph._io.reader.sources._text import MappedText, StreamedText
from pcgraph.cli._main import run
from pcgraph.core._simd import available_kernels
from support import CommandResult

os.environ["PCGRAPH_OVERSUBSCRIBE"] = "1"  # So that a test on 12 threads has 12, on any machine.

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(params=[1, 2, 3, 12])
def threads(request):
    return request.param


@pytest.fixture(params=available_kernels())
def kernel(request, monkeypatch):
    """Run the test once on each SIMD kernel that this CPU has."""
    monkeypatch.setenv("PCGRAPH_SIMD", request.param)
    return request.param


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("PCGRAPH_PUBLIC_DATA")
    if not folder:
        pytest.skip("PCGRAPH_PUBLIC_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture
def cli(capfd, monkeypatch, tmp_path):
    """Run a command in this process, from an empty folder, with no standard input."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stdin", io.StringIO())

    def run_command(*words):
        capfd.readouterr()
        try:
            status = run([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return CommandResult(status, *capfd.readouterr())

    return run_command


@pytest.fixture
def cut_into(monkeypatch):
    """Make windows and chunks tiny, so that a small file has every kind of boundary."""

    def cut(window_bytes, chunk_bytes):
        monkeypatch.setattr(MappedText, "window_bytes", window_bytes)
        monkeypatch.setattr(StreamedText, "window_bytes", window_bytes)
        monkeypatch.setattr(_feed, "CHUNK_BYTES", chunk_bytes)

    return cut


@pytest.fixture
def save(tmp_path):
    def write(content, name="graph.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
