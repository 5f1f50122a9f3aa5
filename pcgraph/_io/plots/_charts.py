"""The chart of each job. What is drawn stays small, however large the graph."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import EngFormatter, MaxNLocator, NullFormatter, StrMethodFormatter

from pcgraph._io.writer._table import caption
from pcgraph.core._text import count_of
from pcgraph.core._types import Floats, Id, Offsets, Vertices

LONGEST_CAPTION = 28
MOST_BINS = 50
MOST_POINTS = 200


def draw_sizes(
    axes: Axes,
    sizes: Offsets,
    group: str = "component",
    member: tuple[str, str] = ("vertex", "vertices"),
) -> None:
    """Both scales are logarithmic, since a giant component often stands among many tiny ones."""
    distinct, counts = np.unique(sizes, return_counts=True)
    title = f"{count_of(len(sizes), group)} among {count_of(int(sizes.sum()), *member)}"
    label(axes, title, f"{member[1].title()} in a {group}", f"{group.title()}s of that size")
    axes.set(xlim=(0.7, 2 * distinct.max(initial=5)), ylim=(0.7, 2 * counts.max(initial=5)))
    axes.loglog(distinct, counts, "o")
    _abbreviate(axes.xaxis, axes.yaxis)


def draw_by_threshold(
    axes: Axes, thresholds: Sequence[float], values: Sequence[int], measure: str
) -> None:
    label(axes, measure, "Minimum weight", "")
    axes.plot(*zip(*sorted(zip(thresholds, values, strict=True)), strict=True), marker="o")
    axes.set_ylim(0, 1.05 * max(*values, 1))
    _count_in_full(axes.yaxis)


def draw_degrees(axes: Axes, degrees: Offsets) -> None:
    """Counting the vertices of at least each degree keeps a heavy tail smooth."""
    distinct, counts = np.unique(degrees[degrees > 0], return_counts=True)
    title = f"Degrees of {count_of(len(degrees), 'vertex', 'vertices')}"
    label(axes, title, "Degree", "Vertices of at least that degree")
    axes.set(xlim=(0.7, 2 * distinct.max(initial=5)), ylim=(0.7, 2 * max(len(degrees), 5)))
    axes.loglog(distinct, counts[::-1].cumsum()[::-1], marker=".")
    _abbreviate(axes.xaxis, axes.yaxis)


def draw_communities(axes: Axes, sizes: Offsets, modularity: float) -> None:
    """Large communities seldom have one size, so they are ranked and not counted by size."""
    title = f"{count_of(len(sizes), 'community', 'communities')}, modularity {modularity:.3f}"
    label(axes, title, "Community, from the largest", "Vertices")
    distinct, counts = np.unique(sizes, return_counts=True)
    # The first and the last community of each size stand for all between.
    last = counts[::-1].cumsum()
    positions = np.column_stack((last - counts[::-1] + 1, last)).ravel()
    axes.set(xlim=(0.7, 2 * max(len(sizes), 5)), ylim=(0.7, 2 * distinct.max(initial=5)))
    axes.loglog(positions, distinct[::-1].repeat(2), marker=".")
    _abbreviate(axes.xaxis, axes.yaxis)


def draw_cores(axes: Axes, cores: Vertices) -> None:
    sizes = np.bincount(cores, minlength=1)[::-1].cumsum()[::-1]
    innermost = count_of(int(sizes[-1]), "vertex", "vertices")
    title = f"The innermost core is the {len(sizes) - 1:,}-core, of {innermost}"
    label(axes, title, "k", "Vertices in the k-core")
    axes.set(ylim=(0.7, 2 * max(sizes[0], 5)), yscale="log")
    axes.stairs(sizes, np.arange(len(sizes) + 1) - 0.5, fill=True, baseline=0.7)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _abbreviate(axes.yaxis)


def draw_clustering(axes: Axes, clustering: Floats, triangles: int) -> None:
    title = count_of(triangles, "triangle")
    label(axes, title, "Clustering", "Vertices with two or more neighbours")
    _draw_histogram(axes, *np.histogram(clustering, 20, (0, 1)))


def draw_clustering_by_degree(axes: Axes, clustering: Floats, degrees: Offsets) -> None:
    label(axes, "Clustering by degree", "Neighbours", "Average clustering")
    counts = np.bincount(degrees)
    present = np.flatnonzero(counts)
    means = np.bincount(degrees, clustering)[present] / counts[present]
    top = means.max(initial=0) or 1
    axes.set(xlim=(1, 2 * max(len(counts), 5)), ylim=(-0.02 * top, 1.05 * top), xscale="log")
    axes.plot(present, means, ".")
    _abbreviate(axes.xaxis)


def draw_convergence(axes: Axes, residuals: Floats) -> None:
    label(axes, "Convergence", "Iteration", "Change in the scores (L1)")
    axes.plot(np.arange(1, len(residuals) + 1), residuals, marker=".")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if residuals.any():
        axes.set_yscale("log", nonpositive="mask")


def draw_spread(axes: Axes, scores: Floats, measure: str) -> None:
    positive = np.sort(scores[scores > 0])[::-1]
    title = f"{len(positive):,} of {count_of(len(scores), 'vertex', 'vertices')} score above 0"
    label(axes, title, "Vertex, from the highest", measure)
    if len(positive):
        ranks = np.unique(np.geomspace(1, len(positive), MOST_POINTS).round().astype(int))
        axes.set(xlim=(0.7, 2 * max(len(positive), 5)), ylim=(positive[-1] / 4, 4 * positive[0]))
        axes.loglog(ranks, positive[ranks - 1], marker=".")
        _abbreviate(axes.xaxis)


def draw_distances(axes: Axes, distances: Floats) -> None:
    finite = distances[distances < np.inf]
    title = f"{len(finite):,} of {count_of(len(distances), 'vertex', 'vertices')} reached"
    label(axes, title, "Distance from the nearest source", "Vertices")
    farthest = float(finite.max(initial=0))
    bins, span = MOST_BINS, (0.0, farthest)
    if farthest < 2**53 and (finite == np.floor(finite)).all():
        # Each bin holds equally many whole numbers, or the bars would show a false ripple.
        width = int(farthest) // MOST_BINS + 1
        bins = int(farthest) // width + 1
        span = (-0.5, bins * width - 0.5)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _draw_histogram(axes, *np.histogram(finite, bins, span))


def draw_top(axes: Axes, top: Sequence[tuple[Id, float]], measure: str) -> None:
    label(axes, "Top vertices", measure, "Vertex")
    axes.barh(range(len(top)), [score for _, score in top])
    # Without these two, an id between dollar signs would be typeset as a formula.
    captions = [caption(vertex, LONGEST_CAPTION) for vertex, _ in top]
    axes.set_yticks(range(len(top)), captions, parse_math=False, usetex=False)
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.invert_yaxis()


def _draw_histogram(axes: Axes, counts: Offsets, edges: Floats) -> None:
    axes.bar(edges[:-1], counts, np.diff(edges), align="edge", edgecolor="white", linewidth=0.5)
    axes.set_ylim(0, 1.05 * counts.max(initial=1))
    _count_in_full(axes.yaxis)


def _count_in_full(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator(integer=True))
    axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def _abbreviate(*logarithmic: Axis) -> None:
    for axis in logarithmic:
        axis.set_major_formatter(EngFormatter(sep=""))  # Written out, millions would overlap.
        axis.set_minor_formatter(NullFormatter())


def label(axes: Axes, title: str, across: str, up: str) -> None:
    axes.set(title=title, xlabel=across, ylabel=up)
    axes.spines[["top", "right"]].set_visible(False)
