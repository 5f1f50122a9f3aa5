"""Say whom an idle rank may ask for work. Every topology lets work reach every rank."""

from typing import Literal, TypeAlias, get_args

Topology: TypeAlias = Literal["ring", "two-way-ring", "hypercube", "all"]

TOPOLOGIES: tuple[Topology, ...] = get_args(Topology)
DEFAULT_TOPOLOGY: Topology = "hypercube"


def neighbours(topology: Topology, rank: int, size: int) -> list[int]:
    """List the ranks that `rank` asks, in the order that it asks them.

    A hypercube whose size is not a power of two lacks its last corners, and is still connected.

    >>> neighbours("two-way-ring", 0, 6), neighbours("hypercube", 5, 6)
    ([5, 1], [1, 4])
    """
    if topology == "hypercube":
        # The highest bit comes first, so that rank 0's roots spread down a binomial tree.
        corners = [rank ^ 1 << bit for bit in reversed(range(size.bit_length()))]
        return sorted((other for other in corners if other < size), key=lambda other: other > rank)
    steps = {"ring": [1], "two-way-ring": [1, -1], "all": list(range(1, size))}[topology]
    return list(dict.fromkeys((rank - step) % size for step in steps if step % size))
