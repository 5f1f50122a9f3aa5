"""The charts of edge betweenness, path lengths and levels."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pcgraph._io.plots._charts import (
    LONGEST_CAPTION,
    MOST_BINS,
    _draw_histogram,
    draw_spread,
    draw_top,
    label,
)
from pcgraph._io.writer._table import caption
from pcgraph.core._text import count_of
from pcgraph.core._types import Floats, Id, Offsets


def draw_top_edges(axes: Axes, top: Sequence[tuple[tuple[Id, Id], float]]) -> None:
    half = LONGEST_CAPTION // 2 - 2
    bars = [(" - ".join(caption(end, half) for end in ends), score) for ends, score in top]
    draw_top(axes, bars, "Betweenness")
    axes.set(title="Top edges", ylabel="Edge")


def draw_edge_spread(axes: Axes, scores: Floats) -> None:
    draw_spread(axes, scores, "Betweenness")
    title = f"{np.count_nonzero(scores):,} of {count_of(len(scores), 'edge')} score above 0"
    axes.set(title=title, xlabel="Edge, from the highest")


def draw_path_lengths(axes: Axes, counts: Offsets, mean: float) -> None:
    label(axes, f"Shortest paths, {mean:.3g} hops on average", "Hops", "Pairs of vertices")
    _draw_counts(axes, counts[1:], 1)


def draw_levels(axes: Axes, sizes: Offsets) -> None:
    vertices = count_of(int(sizes.sum()), "vertex", "vertices")
    label(axes, f"{vertices} on {count_of(len(sizes), 'level')}", "Level", "Vertices")
    _draw_counts(axes, sizes, 0)


def _draw_counts(axes: Axes, counts: Offsets, first: int) -> None:
    """Draw a bar for each whole number from `first` on, or for equally many of them."""
    width = len(counts) // MOST_BINS + 1
    starts = np.arange(0, len(counts), width)
    edges = first - 0.5 + width * np.arange(len(starts) + 1, dtype=np.float64)
    _draw_histogram(axes, np.add.reduceat(counts, starts), edges)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
