import numpy as np
import pytest

from pcgraph.ids._sorting import unique_ids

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
}


@pytest.mark.parametrize("name", IDS)
def test_ids_are_ordered_as_python_orders_them(name, threads):
    distinct, places = unique_ids(IDS[name], threads)
    assert distinct.dtype == IDS[name].dtype
    assert distinct.tolist() == sorted(set(IDS[name].tolist()))
    assert np.array_equal(distinct[places], IDS[name])
