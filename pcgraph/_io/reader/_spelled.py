"""Read ids such as `3.0` as integers. Most files have none, and never load the kernel."""

from pcgraph.core._types import Array, Flags


def spelled_integers(addresses: Array, sizes: Array, threads: int) -> tuple[Array, Flags] | None:
    """Return the ids' magnitudes and signs, or None if one is other text."""
    from pcgraph._io.reader.parser._respelling import parse_integers

    return parse_integers(addresses, sizes, threads)
