"""Turn what a user gives as a personalization or a start into a distribution over the vertices."""

import contextlib
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np

from pcgraph.core._errors import UsageError
from pcgraph.core._types import Floats, Id, Vertices
from pcgraph.ids._column import IdColumn
from pcgraph.ids._lookup import UnknownIdError, vertex_of, vertices_of
from pcgraph.pagerank._problem import Problem

Distribution: TypeAlias = Id | Iterable[Id] | Mapping[Id, float] | Floats

FEW_IDS = 64


def as_distribution(given: Distribution | None, problem: Problem, name: str) -> Floats | None:
    """Take an id, several ids, weights by id, or an array of floats aligned with all the ids."""
    if given is None:
        return None
    weights = np.zeros(len(problem.ids))
    if isinstance(given, np.ndarray) and given.dtype.kind == "f":
        if given.shape != (size := problem.num_vertices,):
            raise UsageError(f"{name} has shape {given.shape}, for {size:,} vertices")
        weights[:] = given[problem.first : problem.first + len(weights)]
    else:
        chosen = (
            list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        )
        vertices = _find(problem.ids, chosen)
        is_here = vertices >= 0
        for absent in np.flatnonzero(problem.add_up(is_here.astype(float)) == 0)[:1]:
            vertex_of(problem.ids, chosen[absent], f"{name}: vertex")  # Raises the error.
        values = list(given.values()) if isinstance(given, Mapping) else np.ones(len(chosen))
        weights[vertices[is_here]] = np.asarray(values, float)[is_here]
    total, negatives = problem.add_up(np.array([weights.sum(), (weights < 0).sum()]))
    if negatives or not 0 < total < np.inf:
        raise UsageError(f"{name} needs weights that are finite, not negative, and not all zero")
    weights /= total
    return weights


def _find(ids: IdColumn, chosen: list[Id]) -> Vertices:
    """Return each id's position, or -1. A command's few words are not worth a sort."""
    if len(chosen) > FEW_IDS or not all(isinstance(one, str) for one in chosen):
        return vertices_of(ids, chosen, None)
    vertices = np.full(len(chosen), -1, np.int32)
    for index, one in enumerate(chosen):
        with contextlib.suppress(UnknownIdError):
            vertices[index] = vertex_of(ids, one)
    return vertices
