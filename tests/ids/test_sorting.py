import numpy as np
import pytest

from pcgraph.ids._unique import unique_ids

RANDOM = np.random.default_rng(1)
NUMBERS = RANDOM.integers(-(2**63), 2**63, 60_000)
IDS = {
    "one": NUMBERS[:1],
    "both signs": NUMBERS,
    "unsigned": NUMBERS.view(np.uint64),
    "repeats": NUMBERS % 7,
    "descending": np.arange(50_000)[::-1] << 32,
    "text": np.array([f"é{n % 40_000}" for n in NUMBERS.tolist()], object),
    "long ties": np.array(["", *(f"{n % 3}{'x' * 9}{n % 9999}" for n in NUMBERS.tolist())], object),
    "none": np.array([], object),
    "urls": np.array(
        [f"https://{'abc'[n % 3] * 60}/{n % 30_011}" for n in NUMBERS.tolist()], object
    ),
    "outliers": np.array(["z", "", "user", *(f"user_{n}" for n in range(30_000)), "user`"], object),
    "nested": np.array(["a" * n + "\0" * (n % 9) for n in range(3000)] * 7, object),
}


@pytest.mark.parametrize("name", IDS)
def test_ids_are_ordered_as_python_orders_them(name, threads):
    distinct, places = unique_ids(IDS[name], threads)
    assert distinct.dtype == IDS[name].dtype
    assert distinct.tolist() == sorted(set(IDS[name].tolist()))
    assert distinct[places].tolist() == IDS[name].tolist()
