"""Turn what a user gives as a personalization or a start into a distribution over the vertices."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np

from pcgraph.core._errors import UsageError
from pcgraph.core._types import Floats, Id, Ids
from pcgraph.ids._lookup import vertex_of

Distribution: TypeAlias = Id | Iterable[Id] | Mapping[Id, float] | Floats


def as_distribution(given: Distribution | None, ids: Ids, name: str) -> Floats | None:
    """Take an id, several ids, weights by id, or an array of floats aligned with `ids`."""
    if given is None:
        return None
    weights = np.zeros(len(ids))
    if isinstance(given, np.ndarray) and given.dtype.kind == "f":
        if given.shape != weights.shape:
            raise UsageError(f"{name} has shape {given.shape}, for {len(ids):,} vertices")
        weights[:] = given
    else:
        chosen = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        pairs = given.items() if isinstance(given, Mapping) else ((one, 1.0) for one in chosen)
        for wanted, weight in pairs:
            weights[vertex_of(ids, wanted, f"{name}: vertex")] = weight
    total = weights.sum()
    if not (0 < total < np.inf and weights.min() >= 0):
        raise UsageError(f"{name} needs weights that are finite, not negative, and not all zero")
    weights /= total
    return weights
