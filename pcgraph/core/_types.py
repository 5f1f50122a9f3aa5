"""The array types and limits that Python code shares with the kernels."""

import os
from typing import Any, Literal, TypeAlias

import numpy as np

from pcgraph.core._errors import InputError

MAX_VERTICES = 2**31 - 1

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Vertices: TypeAlias = np.ndarray[Any, np.dtype[np.int32]]
Offsets: TypeAlias = np.ndarray[Any, np.dtype[np.int64]]
Floats: TypeAlias = np.ndarray[Any, np.dtype[np.float64]]
Flags: TypeAlias = np.ndarray[Any, np.dtype[np.bool_]]
# Ascending, of int64, of uint64, or of `str` objects.
Ids: TypeAlias = Array
Id: TypeAlias = int | str
Layout: TypeAlias = Literal["csr", "csc", "coo"]
PathLike: TypeAlias = str | os.PathLike[str]


def as_vertices(numbers: object, limit: int, name: str) -> Vertices:
    """Return contiguous int32 vertex numbers, all below `limit`."""
    array = np.asarray(numbers)
    if array.ndim != 1:
        raise InputError(f"{name} must have one dimension, not {array.ndim}")
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"{name} must hold integers, not {array.dtype}")
    if array.size and (int(array.min()) < 0 or int(array.max()) >= limit):
        index = int(array.argmin() if array.min() < 0 else array.argmax())
        raise InputError(f"{name}[{index}] is {array[index]}, outside 0 to {limit - 1:,}")
    return np.require(array, np.int32, ["C", "A"])
