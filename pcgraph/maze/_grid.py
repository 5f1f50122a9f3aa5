"""Pictures of a maze on a lattice, entered at the top left and left at the bottom right."""

from collections.abc import Iterator
from typing import IO

import numpy as np

from pcgraph._io.writer._rows import write_rows
from pcgraph.core._extras import import_extra
from pcgraph.core._memory import require_memory
from pcgraph.core._types import Array, Vertices
from pcgraph.maze._kernels import paint_passages
from pcgraph.maze._palette import COLOURS, FLOOR, PALETTE, ROUTE, WALL, svg_opening

# Indexed by the arms that a line has there: 1 north, 2 east, 4 south, 8 west.
WALL_CHARACTERS = np.array(list(" ╵╶└╷│┌├╴┘─┴┐┤┬┼"))
ROUTE_CHARACTER = "•"
SPOTS_AT_ONCE = 1 << 20
PICTURE_PIXELS = 1000  # A small maze is enlarged to about this.
MOST_CELL_PIXELS = 24


class GridPicture:
    """A spot for each cell, wall and corner: cell (x, y) is at `spots[2y + 1, 2x + 1]`."""

    def __init__(
        self, width: int, height: int, pairs: Vertices, route: Vertices, threads: int
    ) -> None:
        require_memory((2 * width + 1) * (2 * height + 1), "the picture")
        self.threads = threads
        self.cell_pixels = min(max(PICTURE_PIXELS // max(width, height), 2), MOST_CELL_PIXELS)
        self.spots = np.zeros((2 * height + 1, 2 * width + 1), np.uint8)
        self.spots[1::2, 1::2] = FLOOR
        paint_passages(self.spots, pairs, FLOOR, threads)
        self.spots[0, 1] = self.spots[-1, -2] = ROUTE if len(route) else FLOOR
        rows, columns = np.divmod(route.astype(np.int64), width)
        self.spots[2 * rows + 1, 2 * columns + 1] = ROUTE
        self.spots[rows[1:] + rows[:-1] + 1, columns[1:] + columns[:-1] + 1] = ROUTE

    def write_text(self, stream: IO[bytes]) -> None:
        """A cell is four characters wide and two high, which looks square."""
        for top, band in _bands(self.spots):
            around = self.spots[max(top - 1, 0) : top + len(band) + 1]
            edges = (int(top == 0), int(top + len(band) == len(self.spots)))
            wall = np.pad(around == WALL, (edges, (1, 1)))
            arms = wall[:-2, 1:-1] + 2 * wall[1:-1, 2:] + 4 * wall[2:, 1:-1] + 8 * wall[1:-1, :-2]
            marks = WALL_CHARACTERS[arms * (band == WALL)]
            lines = np.full((len(band), 2 * band.shape[1]), "\n")
            lines[:, 1:-1:4] = lines[:, 3:-1:4] = marks[:, 1::2]
            marks[band == ROUTE] = ROUTE_CHARACTER
            lines[:, ::2] = marks
            stream.write(lines.tobytes().decode("utf-32").encode())

    def write_png(self, stream: IO[bytes]) -> None:
        pixels: Array = self.spots
        if self.cell_pixels > 2:
            wall = max(1, self.cell_pixels // 6)
            for axis, length in enumerate(self.spots.shape):
                pixels = pixels.repeat(np.resize([wall, self.cell_pixels - wall], length), axis)
        pillow = import_extra("PIL.Image", "images", "writing a PNG")
        image = pillow.frombuffer("P", pixels.shape[::-1], pixels, "raw", "P", 0, 1)
        image.putpalette(PALETTE if self.spots[0, 1] == ROUTE else PALETTE[: 3 * ROUTE])
        image.save(stream, "PNG", compress_level=1)  # Random walls gain little from more.

    def write_svg(self, stream: IO[bytes]) -> None:
        height, width = self.spots.shape
        stream.write(svg_opening(width + 1, height + 1, max(self.cell_pixels // 2, 2)).encode())
        for kind, thickness in ((WALL, 0.35), (ROUTE, 0.7)):
            for spots, order in ((self.spots, (0, 1, 2, 1)), (self.spots.T, (1, 0, 1, 2))):
                for top, band in _bands(spots):
                    runs = _runs(band == kind, top)
                    if len(runs[0]):
                        stream.write(
                            f'<path fill="none" stroke="{COLOURS[kind]}" stroke-linecap="round" '
                            f'stroke-width="{thickness}" d="\n'.encode()
                        )
                        write_rows(stream, [runs[i] for i in order], self.threads, prefix=b"M")
                        stream.write(b'"/>\n')
        stream.write(b"</svg>\n")


def _bands(spots: Array) -> Iterator[tuple[int, Array]]:
    rows = max(1, SPOTS_AT_ONCE // spots.shape[1])
    return ((top, spots[top : top + rows]) for top in range(0, len(spots), rows))


def _runs(marked: Array, top: int) -> tuple[Array, Array, Array]:
    """Return the first column, the row and the last column of each run, all counted from 1."""
    joined = np.pad(marked[:, 1:] & marked[:, :-1], ((0, 0), (1, 1)))
    rows, columns = (joined[:, 1:] != joined[:, :-1]).nonzero()
    return columns[::2] + 1, rows[::2] + top + 1, columns[1::2] + 1
