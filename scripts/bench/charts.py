"""Draw the benchmark's charts."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

Curves = dict[str, dict[int, float]]
OURS, THEIRS = "#1f77b4", "#b0b0b0"


def draw_peers(seconds: dict[str, dict[str, float]], machine: str, path: Path) -> None:
    figure = Figure((11, 3), layout="constrained")
    figure.suptitle(f"From a text file to the answer, on {machine}")
    for axes, (job, times) in zip(figure.subplots(1, len(seconds)), seconds.items(), strict=True):
        names = sorted(times, key=times.__getitem__, reverse=True)
        colours = [OURS if name == "pcgraph" else THEIRS for name in names]
        bars = axes.barh(names, [times[name] for name in names], color=colours)
        axes.bar_label(bars, fmt="{:.3g} s", padding=3)
        axes.set(title=job, xlabel="seconds for the whole process")
        axes.margins(x=0.25)
        axes.set_ylim(len(names) - 0.4 - max(map(len, seconds.values())), len(names) - 0.4)
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=100)


def draw_scaling(curves: Curves, unit: str, cores: int, path: Path) -> None:
    figure, panels = _three_panels(unit)
    for index, (name, times) in enumerate(curves.items()):
        rows = [(n, t, times[1] / t, times[1] / t / n) for n, t in times.items()]
        for column, axes in enumerate(panels, 1):
            counts, values = [row[0] for row in rows], [row[column] for row in rows]
            within = sum(count <= cores for count in counts)
            axes.plot(counts, values, "o:", color=f"C{index}", markerfacecolor="white")
            axes.plot(counts[:within], values[:within], "o-", color=f"C{index}", label=name)
            axes.set_xticks(counts, map(str, counts))
    _finish(figure, panels, f"Hollow points have more {unit} than the {cores} cores", path)


def draw_sizes(alone: Curves, together: Curves, cores: int, path: Path) -> None:
    figure, panels = _three_panels("edges")
    for name, times in together.items():
        speed_ups = [alone[name][edges] / seconds for edges, seconds in times.items()]
        columns = list(times.values()), speed_ups, [gain / cores for gain in speed_ups]
        for axes, values in zip(panels, columns, strict=True):
            axes.plot(list(times), values, "o-", label=name)
    _finish(figure, panels, f"R-MAT graphs from text, on {cores} threads", path)


def _three_panels(unit: str) -> tuple[Figure, Any]:
    figure = Figure((11, 3.3), layout="constrained")
    panels = figure.subplots(1, 3)
    for axes, measure in zip(panels, ("seconds", "speed-up", "efficiency"), strict=True):
        axes.set(xscale="log", xlabel=unit, ylabel=measure)
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.grid(alpha=0.3)
    panels[0].set_yscale("log")
    panels[0].yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
    panels[0].yaxis.set_major_formatter("{x:g}")
    panels[0].yaxis.set_minor_formatter(NullFormatter())
    return figure, panels


def _finish(figure: Figure, panels: Any, title: str, path: Path) -> None:
    for axes in panels[1:]:
        axes.set_ylim(bottom=0)
    figure.suptitle(title)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    figure.savefig(path, dpi=90)
