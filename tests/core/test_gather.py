import numpy as np
import pytest

from pcgraph.core._gather import gather


@pytest.mark.parametrize("dtype", [np.int32, np.float64])
@pytest.mark.parametrize("count", [0, 1, 200_001])
def test_gather_is_numpy_indexing(dtype, count, threads):
    rng = np.random.default_rng(1)
    values = rng.normal(0, 1e6, 5000).astype(dtype)
    values.flags.writeable = False
    indices = rng.integers(0, len(values), count, np.int32)
    found = gather(values, indices, threads)
    assert found.dtype == dtype
    assert np.array_equal(found, values[indices])
