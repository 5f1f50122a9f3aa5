"""The worst shapes of input at two sizes, and a file that is not in the page cache."""

import os
from pathlib import Path

import numpy as np

from bench.harness import Bench, Side, Timing, command, process
from bench.workloads import workload
from pcgraph._io.writer._files import open_output
from pcgraph._io.writer._rows import write_lists, write_rows

SHAPES = {
    "a path in reverse order": lambda k: [k[::-1] + 1, k[::-1]],
    "a star": lambda k: [np.full_like(k, len(k)), k],
    "all ids distinct and sparse": lambda k: [(2 * k + 1) << 32, (2 * k + 2) << 32],
    "all edges the same": lambda k: [np.full_like(k, 1234567), np.full_like(k, 7654321)],
    "one huge line": None,
}


def measure(bench: Bench) -> None:
    edges = 1000 if bench.quick else 2_000_000
    for name in SHAPES:
        paths = [_write(bench.folder, name, count) for count in (edges, 10 * edges)]
        for job in (["cc"], ["pagerank", "--iterations", 3]):
            small, large = bench.race(*(command(*job, path) for path in paths))
            basis = f"{large.seconds:.3g} s; {large.peak_bytes / small.peak_bytes:.1f}× the memory"
            growth = large.seconds / small.seconds
            bench.report(f"{job[0]}, {name}", growth, "×", basis, most=10)
        for path in paths:
            path.unlink()
    path = workload(bench, "social.el")
    ours, count = bench.race(
        *(_cold(path, s) for s in (command("cc", path), process("wc", "-l", path)))
    )
    bench.slower("cc on `social` from the disk, against `wc -l`", ours.seconds, count.seconds)


def _write(folder: Path, name: str, edges: int) -> Path:
    numbers, columns = np.arange(edges), SHAPES[name]
    path = folder / f"shape-{edges}.{'el' if columns else 'adj'}"
    with open_output(path) as stream:
        if columns:
            write_rows(stream, columns(numbers), 2)
        else:
            write_lists(stream, [np.array([edges])], np.array([0, edges]), [numbers], 2)
    return path


def _cold(path: Path, side: Side) -> Side:
    def run() -> Timing:
        with path.open("rb") as file:
            os.fsync(file.fileno())
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        return side()

    return run
