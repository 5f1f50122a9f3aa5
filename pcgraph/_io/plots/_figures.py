"""Make a figure, and write it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from pcgraph._io.writer._files import open_output
from pcgraph.core._errors import UsageError
from pcgraph.core._extras import import_extra
from pcgraph.core._report import Phase
from pcgraph.core._text import quote
from pcgraph.core._types import PathLike
from pcgraph.core._urls import resolved

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panel: TypeAlias = "Callable[[Axes], None]"

# No date is recorded, so that equal results give equal bytes.
METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
DOTS_PER_INCH = 150
INCHES_FOR_TWO_PANELS = 10, 4.5


def picture_format(path: PathLike) -> str:
    extension = os.path.splitext(resolved(path))[1][1:].lower()
    if extension not in METADATA:
        name = quote(resolved(path))
        raise UsageError(f"a plot's name must end in .png, .svg or .pdf, and {name} does not")
    return extension


def import_matplotlib(module: str = "matplotlib") -> Any:
    return import_extra(module, "plots", "A plot")


def make_figure(
    panels: Callable[[], list[Panel]],
    path: PathLike | None,
    given: Axes | Sequence[Axes] | None = None,
) -> Figure:
    """Draw on the `given` axes, or in a new figure. `panels` may import matplotlib."""
    kind = None if path is None else picture_format(path)
    matplotlib = import_matplotlib()
    with Phase("plotting"):
        drawings = panels()
        places = _new_axes(len(drawings), path is None) if given is None else _own_axes(given)
        for draw, axes in zip(drawings, places, strict=False):
            draw(axes)
        figure: Figure = places[0].figure.figure  # The axes may be in a subfigure.
        if path is not None and kind is not None:
            with matplotlib.rc_context({"svg.hashsalt": "pcgraph"}), open_output(path) as file:
                figure.savefig(file, format=kind, dpi=DOTS_PER_INCH, metadata=METADATA[kind])
    return figure


def _new_axes(count: int, is_shown: bool) -> list[Any]:
    # A figure that pyplot does not know needs no display, and is freed like any object.
    module, maker = ("pyplot", "figure") if is_shown else ("figure", "Figure")
    figure = getattr(import_matplotlib(f"matplotlib.{module}"), maker)(
        layout="constrained", figsize=INCHES_FOR_TWO_PANELS if count > 1 else None
    )
    return [figure.add_subplot(1, count, position + 1) for position in range(count)]


def _own_axes(given: object) -> list[Any]:
    places = [*given] if isinstance(given, Iterable) else [given]
    kind = import_matplotlib("matplotlib.axes").Axes
    if not places or not all(isinstance(axes, kind) for axes in places):
        raise TypeError(f"ax must be matplotlib's Axes, or a list of them, not {given!r}")
    return places
