"""Turn what a user gives as a personalization or a start into a distribution over the vertices."""

import contextlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from pcgraph._io.formats.frames._open import is_a
from pcgraph.core._errors import UsageError, warn
from pcgraph.core._types import Array, Floats, Id, Vertices
from pcgraph.ids._column import IdColumn
from pcgraph.ids._lookup import UnknownIdError, vertex_of, vertices_of, warn_if_mask
from pcgraph.pagerank._problem import Problem

Distribution: TypeAlias = Id | Iterable[Id] | Mapping[Id, float] | Floats

FEW_IDS = 64


def as_distribution(given: Distribution | None, problem: Problem, name: str) -> Floats | None:
    """Take an id, several ids, weights by id, or an array of floats aligned with all the ids."""
    if given is None:
        return None
    if is_a(given, "pandas", "Series"):
        given = _meaning_of_series(given, problem, name)
    weights = np.zeros(len(problem.ids))
    if isinstance(given, np.ndarray) and given.dtype.kind == "f":
        if given.shape != (size := problem.num_vertices,):
            raise UsageError(f"{name} has shape {given.shape}, for {size:,} vertices")
        weights[:] = given[problem.first : problem.first + len(weights)]
    else:
        chosen = [given] if isinstance(given, str) or not isinstance(given, Iterable) else [*given]
        vertices, absent = _find_anywhere(problem, chosen)
        if len(absent):
            vertex_of(problem.ids, chosen[absent[0]], f"{name}: vertex")  # Raises the error.
        warn_if_mask(chosen, problem.num_vertices, name)
        values = list(given.values()) if isinstance(given, Mapping) else np.ones(len(chosen))
        weights[vertices[vertices >= 0]] = np.asarray(values, float)[vertices >= 0]
    total, negatives = problem.add_up(np.array([weights.sum(), (weights < 0).sum()]))
    if negatives or not 0 < total < np.inf:
        raise UsageError(f"{name} needs weights that are finite, not negative, and not all zero")
    weights /= total
    return weights


def _meaning_of_series(series: Any, problem: Problem, name: str) -> Any:
    """Floats are weights by id. Other values are ids, though integers may be meant as weights."""
    if series.dtype.kind == "f":
        return series.to_dict()
    is_labelled = series.dtype.kind in "iu" and series.index.tolist() != list(range(len(series)))
    if is_labelled and not len(_find_anywhere(problem, series.index.tolist())[1]):
        warn(
            f"{name} is a series whose index holds ids, but its values were read as the ids. If "
            "they are weights, pass series.to_dict(); if they are ids, series.tolist()."
        )
    return series


def _find_anywhere(problem: Problem, chosen: list[Id]) -> tuple[Vertices, Array]:
    """Return each id's position in this process, and the indices of those that no process has."""
    vertices = _find(problem.ids, chosen)
    return vertices, np.flatnonzero(problem.add_up((vertices >= 0).astype(float)) == 0)


def _find(ids: IdColumn, chosen: list[Id]) -> Vertices:
    """Return each id's position, or -1. A command's few words are not worth a sort."""
    if len(chosen) > FEW_IDS or not all(isinstance(one, str) for one in chosen):
        return vertices_of(ids, chosen, None)
    vertices = np.full(len(chosen), -1, np.int32)
    for index, one in enumerate(chosen):
        with contextlib.suppress(UnknownIdError):
            vertices[index] = vertex_of(ids, one)
    return vertices
