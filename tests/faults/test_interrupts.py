"""Ctrl-C, sent to real processes in the middle of long work."""

import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import pcgraph
from support import SAMPLES, allow_interrupts, child_environment, random_edges

HARDEST_BOARD = "0 12 9 13 15 11 10 14 3 7 2 5 4 8 6 1"
ENDLESS = {
    "pagerank": f"pagerank {SAMPLES / 'social.el'} --iterations 1000000000",
    "life": "life --size 4000x4000 --generations 1000000000 --seed 1 -o out.rle",
    "life on a graph": f"life --graph {SAMPLES / 'roads.gr'} --generations 1000000000 --rule B1/S1",
    "generate": "generate rmat --scale 30 --seed 1 -o out.el.gz",
    "maze": "maze --size 2x3000000 --algorithm wilson --seed 1 -o out.el",
    "puzzle": f"puzzle {HARDEST_BOARD} --goal blank-last --heuristic manhattan",
    "clique": "clique dense.el",
    "reading": "cc - -o out.txt",
    "linking": "link - --id 1 --keys 2 -o out.txt",
    "waiting on a pipe": "sssp - --source 1 -o out.txt",
}


def cpu_seconds(process):
    with open(f"/proc/{process.pid}/stat") as status:
        fields = status.read().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def feed_for_ever(pipe):
    try:
        while True:
            pipe.write(b"1 2\n3 4\n" * 100_000)
    except (BrokenPipeError, ValueError):
        pass


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("job", ENDLESS)
def test_a_command_ends_with_130_and_no_partial_file(job, tmp_path):
    if job == "clique":
        dense = np.argwhere(np.triu(np.random.default_rng(1).random((500, 500)) < 0.95, 1))
        np.savetxt(tmp_path / "dense.el", dense, "%d")
    before = os.listdir(tmp_path)
    with subprocess.Popen(
        [sys.executable, "-m", "pcgraph", *ENDLESS[job].split()],
        cwd=tmp_path,
        env=child_environment(),
        bufsize=0,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=allow_interrupts,
    ) as process:
        try:
            if job == "waiting on a pipe":
                process.stdin.write(b"1 2\n" * 500_000)  # Returns once the command has read it.
            else:
                if job in ("reading", "linking"):
                    threading.Thread(target=feed_for_ever, args=[process.stdin]).start()
                while process.poll() is None and cpu_seconds(process) < 1.5:
                    time.sleep(0.02)
            process.send_signal(signal.SIGINT)
            # The promise is a second; the rest is for a machine that is busy with other tests.
            assert process.wait(timeout=4) == 130
            assert process.stderr.read().endswith(b"pcgraph: interrupted\n")
        finally:
            process.kill()
    assert os.listdir(tmp_path) == before


def test_a_script_gets_keyboard_interrupt_and_the_library_still_works():
    graph = pcgraph.Graph.from_edges(*random_edges(1, 100_000, 500_000))
    expected = pcgraph.pagerank(graph).scores
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            pcgraph.pagerank(graph, iterations=10**9, threads=3)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert np.array_equal(pcgraph.pagerank(graph, threads=3).scores, expected)
