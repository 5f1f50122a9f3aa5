import io
import json

import numpy as np
import pytest

from pcgraph._io.writer._quoting import JSON
from pcgraph._io.writer._rows import Column, write_lists, write_rows, write_template


def written(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return stream.getvalue().decode()


def test_rows_come_out_in_order_across_many_pieces(threads):
    numbers = np.arange(-5, 300_000) * 10**9
    text = written(write_rows, [numbers, numbers[::-1]], threads, b",", b"a ")
    assert text.splitlines() == [f"a {x},{y}" for x, y in zip(numbers, numbers[::-1], strict=True)]


def test_floats_read_back_exactly_and_are_no_longer_than_pythons():
    values = np.random.default_rng(1).integers(0, 2**64, 20_000, np.uint64).view(float)
    values = values[np.isfinite(values)]
    lines = written(write_rows, [values], 2).split()
    assert [float(line) for line in lines] == values.tolist()
    assert all(len(line) <= len(repr(float(line))) for line in lines)


def test_whole_floats_and_infinity_are_plain():
    values = np.array([0, 100000, -3, 0.5, np.inf, np.nan])
    assert written(write_rows, [values], 1).split() == ["0", "100000", "-3", "0.5", "inf", "nan"]


def test_a_column_looks_values_up_and_shifts_them():
    names = Column(np.array(["Zoë", "b"], object), np.array([1, 0]))
    big = Column(np.array([2**64 - 2, 0], np.uint64), shift=1)
    assert written(write_rows, [names, big], 1) == "b 18446744073709551615\nZoë 1\n"


def test_lists_keep_empty_and_very_long_lines(threads):
    offsets, items = np.array([0, 0, 100_000, 100_000, 100_001, 100_001]), np.arange(100_001)
    lines = written(write_lists, [], offsets, [items], threads).split("\n")
    assert lines == ["", " ".join(map(str, range(100_000))), "", "100000", "", ""]


def test_a_lookup_out_of_range_is_refused():
    with pytest.raises(IndexError):
        Column(np.arange(3), np.array([3]))


@pytest.mark.parametrize("num_heads", [0, 1])
@pytest.mark.parametrize("length", [0, 1, 2, 4, 2**14 - 2, 2**14 - 1, 2**14])
def test_a_piece_may_end_anywhere_in_a_list(length, num_heads):
    count = 2 + 70_000 // (length + 1)
    offsets = 7 + np.arange(count + 1) * length
    heads, items = [np.arange(count)] * num_heads, np.arange(offsets[-1])
    lists = ([line] * num_heads + list(range(*offsets[line : line + 2])) for line in range(count))
    expected = "".join(" ".join(map(str, cells)) + "\n" for cells in lists)
    assert written(write_lists, heads, offsets, [items], 2) == expected


def test_lookups_share_a_column_of_texts():
    names = Column(np.array(["a", "b"], object))
    columns = [Column(names, np.array([0, 1])), Column(names, np.array([1, 1]))]
    assert written(write_rows, columns, 1) == "a b\nb b\n"
    with pytest.raises(ValueError, match="twice"):
        Column(columns[0], np.array([0]))


@pytest.mark.parametrize("count", [0, 1, 200_000])
def test_a_template_makes_a_json_array(count, threads):
    names = np.array(['a"\\\n', "é" * 40], object)
    picks, values = np.arange(count) % 2, np.where(np.arange(count) % 3, 0.5, np.inf)
    name, value = Column(names, picks, spelling=JSON), Column(values, spelling=JSON)
    text = written(write_template, [b'{"id":', name, b",", b'"x":', value, b"}"], threads, b",\n")
    expected = [{"id": names[i % 2], "x": 0.5 if i % 3 else None} for i in range(count)]
    assert json.loads(f"[{text}]") == expected


def test_a_failed_write_stops_the_rows(threads):
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(28, "full")

    with pytest.raises(OSError, match="full"):
        write_rows(Full(), [np.arange(1_000_000)], threads)


def test_a_negative_position_writes_what_stands_for_none():
    through = np.array([1, -1] * 40)
    names = Column(np.array(["a", "b"], object), through, absent=b"null")
    assert written(write_rows, [names, Column(np.arange(2), through, absent=b"")], 1, b",") == (
        "b,1\nnull,\n" * 40
    )
