"""The DisjointSet class."""

from __future__ import annotations

from typing import TYPE_CHECKING, SupportsIndex

import numpy as np

from pcgraph.core._errors import InputError, check_whole
from pcgraph.core._memory import require_memory
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import MAX_VERTICES, Flags, Vertices, as_vertices
from pcgraph.unionfind._labelling import label_trees
from pcgraph.unionfind._policy import Policy, choose_policy
from pcgraph.unionfind._sets import UnionFind, plant, unite_arrays

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class DisjointSet:
    """The elements 0..n-1 in sets that can be joined, by many threads at once.

    Each element starts as a set of its own, and one that is out of range is an `IndexError`. Python
    threads can share an instance of any variant.

    Parameters
    ----------
    n : int
        The number of elements.
    union_find, linking, path_compression : str, optional
        The variant; see :doc:`/algorithms`. The default is lock-free, links by index and halves
        paths. A combination that makes no sense is a `ValueError`.

    Examples
    --------
    >>> sets = DisjointSet(5)
    >>> sets.union(0, 3), sets.union(1, 4)
    (True, True)
    >>> sets.connected(1, 4), sets.count, sets.labels().tolist()
    (True, 3, [0, 1, 2, 0, 1])
    """

    def __init__(
        self,
        n: SupportsIndex,
        *,
        union_find: str | None = None,
        linking: str | None = None,
        path_compression: str | None = None,
    ) -> None:
        self._sets = UnionFind(choose_policy(union_find, linking, path_compression))
        self._sets.reserve(check_whole("n", n, 0, MAX_VERTICES), resolve_threads(None))

    def __len__(self) -> int:
        return self._sets.size

    def __repr__(self) -> str:
        return f"<DisjointSet: {count_of(len(self), 'element')} in {count_of(self.count, 'set')}>"

    def __getstate__(self) -> tuple[Policy, Vertices]:
        return self._sets.policy, self._sets.parents.copy()

    def __setstate__(self, state: tuple[Policy, Vertices]) -> None:
        policy, parents = state
        self._sets = UnionFind(policy)
        self._sets.reserve(len(parents), resolve_threads(None))
        self.union_edges(np.arange(len(parents), dtype=np.int32), parents)

    @property
    def count(self) -> int:
        """The number of sets. Unions that are still under way may not be counted yet."""
        return self._sets.size - self._sets.joins

    def union(self, a: SupportsIndex, b: SupportsIndex) -> bool:
        """Join the sets of two elements.

        Parameters
        ----------
        a, b : int
            Two elements.

        Returns
        -------
        bool
            Whether they were in different sets. Of racing calls that would join the same two sets,
            exactly one returns True.

        Examples
        --------
        >>> sets = DisjointSet(4)
        >>> sets.union(0, 3), sets.union(3, 0)
        (True, False)
        """
        return self._sets.union(a, b)

    def find(self, a: SupportsIndex) -> int:
        """Return the element that stands for a set, until that set is next joined.

        Parameters
        ----------
        a : int
            Any element of the set.

        Returns
        -------
        int
            With linking by index, the set's smallest element.

        Examples
        --------
        >>> sets = DisjointSet(4)
        >>> sets.union(3, 1), sets.find(3)
        (True, 1)
        """
        return self._sets.find(a)

    def connected(self, a: SupportsIndex, b: SupportsIndex) -> bool:
        """Say whether two elements are in one set.

        Parameters
        ----------
        a, b : int
            Two elements.

        Returns
        -------
        bool
            The answer at some moment during the call.

        Examples
        --------
        >>> sets = DisjointSet(3)
        >>> sets.union(0, 1), sets.connected(1, 0), sets.connected(1, 2)
        (True, True, False)
        """
        return self._sets.connected(a, b)

    def union_edges(self, src: ArrayLike, dst: ArrayLike, *, threads: int | None = None) -> Flags:
        """Join each ``src[i]`` with ``dst[i]``, in parallel.

        Parameters
        ----------
        src, dst : array_like of int
            Elements. If one is out of range, nothing is joined.
        threads : int, optional
            How many threads to use. The default is every usable core.

        Returns
        -------
        numpy.ndarray of bool
            Which pairs joined two sets. Those pairs form a forest. On one thread each is the first
            that could join its two sets; on more, threads race for that.

        Examples
        --------
        >>> DisjointSet(3).union_edges([0, 1, 2], [1, 2, 0], threads=1).tolist()
        [True, True, False]
        """
        threads = resolve_threads(threads)
        sources, targets = self._as_elements(src, "src"), self._as_elements(dst, "dst")
        if len(sources) != len(targets):
            raise InputError(f"src has {len(sources):,} entries, but dst has {len(targets):,}")
        return unite_arrays(self._sets, sources, targets, threads)

    def labels(self, *, threads: int | None = None) -> Vertices:
        """Number the sets from 0, in order of their smallest elements.

        Parameters
        ----------
        threads : int, optional
            How many threads to use. The default is every usable core.

        Returns
        -------
        numpy.ndarray of int32
            Each element's set. Unions that other threads make meanwhile may or may not be shown.

        Examples
        --------
        >>> sets = DisjointSet(4)
        >>> sets.union(0, 2), sets.labels().tolist()
        (True, [0, 1, 0, 2])
        """
        threads = resolve_threads(threads)
        require_memory(8 * len(self), f"labelling {len(self):,} elements")
        forest = np.empty(len(self), np.int32)
        plant(forest, self._sets.parents, 0, threads)
        roots_are_smallest = self._sets.policy.roots_are_smallest
        return label_trees(forest, len(self), None, roots_are_smallest, threads)[0]

    def _as_elements(self, numbers: ArrayLike, name: str) -> Vertices:
        array = np.asarray(numbers)
        try:
            return as_vertices(array, len(self), name)
        except InputError as error:
            if array.ndim == 1 and array.dtype.kind in "iu":
                raise IndexError(*error.args) from None
            raise
