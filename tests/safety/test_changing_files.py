"""A mapped file may be rewritten while threads parse it. Any graph or error will do; no crash."""

import json

import pytest

from support import run_python

LINES = 40_000
# The start stays as it is, so that each read takes the same grammar into the changing part.
CHILD = """
import json, mmap, sys, threading, time, warnings
import numpy as np
import pcgraph

path, header, first, second = sys.argv[1], *(word.encode() for word in sys.argv[2:])
start, body = header + first * 15_000, first * 25_000
bodies = [np.frombuffer(text[: len(body)], np.uint8) for text in (body, second * len(body))]
with open(path, "w+b", buffering=0) as file:
    file.write(start + body)
    changing = np.frombuffer(mmap.mmap(file.fileno(), 0), np.uint8)[len(start) :]
rewrites, is_over = 0, False

def rewrite():
    global rewrites
    while not is_over:
        changing[:] = bodies[rewrites % 2]
        rewrites += 1

def read():
    try:
        return pcgraph.read_graph(path, threads=2).num_edges
    except ValueError:
        return None

warnings.simplefilter("ignore", pcgraph.GraphWarning)
before, meanwhile = read(), []
writer = threading.Thread(target=rewrite)
writer.start()
deadline = time.monotonic() + 0.3
while time.monotonic() < deadline or len(meanwhile) < 5 or rewrites < 5:
    meanwhile.append(read())
is_over = True
writer.join()
changing[:] = bodies[1]
changed = read()
changing[:] = bodies[0]
print(json.dumps([before, changed, read()]))
"""


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("from,to\n", "a,bb\n", '",""\n'),
        ("from,to\n", '"a\nb","c""d"\n', "1,2\n\r\r\r\r"),
        ("", "1e1 \xa02 1.5\n", "1ex \xa0\xa0 ,,\n"),
        (f"CSR\n{LINES}\n{LINES}\n", "1 2 # 77 x\n", "1 2   3  4\n"),
        ("# GMT\n", "% 5 x\na b\n", "1 2 3\n# c\n"),
    ],
)
def test_a_file_that_keeps_changing_never_crashes_the_reader(header, first, second, tmp_path):
    result = run_python("-c", CHILD, tmp_path / "graph", header, first, second)
    assert result.status == 0, result.err
    before, changed, after = json.loads(result.out)
    # The file is sound until it changes, so the reads do get as far as the part that changes.
    assert before == after == LINES
    assert changed != LINES
