import collections
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pcgraph.puzzle import _patterns
from pcgraph.puzzle._kernels import build_table
from pcgraph.puzzle._patterns import cache_folder, cached_table
from support import run_python

TOP_ROW = (1, 2, 3)


def plain_table(tiles, side):
    """Search (placement, blank) states, in which only the moves of `tiles` cost anything."""
    cells = {4 * row + column for row in range(side) for column in range(side)}
    table, seen, queue = {}, set(), collections.deque([(tiles, 0, 0)])
    while queue:
        places, blank, cost = queue.popleft()
        if (places, blank) in seen:
            continue
        seen.add((places, blank))
        table.setdefault(sum(cell << 4 * code for code, cell in enumerate(places)), cost)
        for cell in cells:
            if abs(cell // 4 - blank // 4) + abs(cell % 4 - blank % 4) != 1:
                continue
            if cell in places:
                queue.append((tuple(blank if at == cell else at for at in places), cell, cost + 1))
            else:
                queue.appendleft((places, cell, cost))
    return table


@pytest.fixture
def builds(monkeypatch, tmp_path):
    """Start from an empty cache, and list the tables that get built."""
    calls = []
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(_patterns, "build_table", lambda *a: calls.append(a) or build_table(*a))
    return calls


@pytest.mark.parametrize(("tiles", "side"), [(TOP_ROW, 4), ((1, 2, 4), 3), ((2, 5, 6, 10), 3)])
def test_a_table_holds_the_least_moves_of_its_tiles(tiles, side):
    table, expected = build_table(tiles, side, 1), plain_table(tiles, side)
    assert {index: table[index] for index in np.flatnonzero(table < 255)} == expected


def test_a_table_does_not_depend_on_the_thread_count():
    tiles = (5, 8, 9, 12, 13)
    assert np.array_equal(build_table(tiles, 4, 1), build_table(tiles, 4, 3))


def test_a_cached_table_is_read_and_not_built_again(builds):
    assert np.array_equal(cached_table(TOP_ROW, 1), cached_table(TOP_ROW, 1))
    assert len(builds) == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-1],
        lambda data: data + b"\0",
        lambda data: data[:999] + bytes([data[999] ^ 1]) + data[1000:],
        lambda data: data[:16] + b"\x7f" + data[17:],
    ],
    ids=["empty", "short", "long", "one bit", "version"],
)
def test_a_damaged_cache_is_rebuilt(builds, tmp_path, damage):
    table = cached_table(TOP_ROW, 1)
    [path] = (tmp_path / "pcgraph").iterdir()
    intact = path.read_bytes()
    path.write_bytes(damage(intact))
    assert np.array_equal(cached_table(TOP_ROW, 1), table)
    assert (len(builds), path.read_bytes()) == (2, intact)


def test_a_cache_that_cannot_be_written_does_no_harm(builds, tmp_path):
    (tmp_path / "pcgraph").write_text("a file in the way, which stops even root")
    assert np.array_equal(cached_table(TOP_ROW, 1), build_table(TOP_ROW, 4, 1))


def test_processes_that_race_leave_one_good_file(builds, tmp_path):
    code = f"from pcgraph.puzzle._patterns import *; print(cached_table({TOP_ROW}, 1).sum())"
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: run_python("-c", code), range(3)))
    assert set(results) == {(0, f"{cached_table(TOP_ROW, 1).sum()}\n", "")}
    assert not builds
    assert len(os.listdir(tmp_path / "pcgraph")) == 1


def test_a_relative_cache_setting_gives_way_to_the_home_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    monkeypatch.setenv("HOME", str(tmp_path))
    assert cache_folder().startswith(str(tmp_path))
