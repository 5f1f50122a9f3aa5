"""The Maze class."""

from __future__ import annotations

import io
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO

import numpy as np

from pcgraph._io.formats._saving import choose_writer, has_graph_extension, written_formats
from pcgraph._io.writer._files import is_stream, open_output
from pcgraph.core._errors import UsageError, check_choice
from pcgraph.core._extras import import_extra
from pcgraph.core._paths import extension_of
from pcgraph.core._report import Phase
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Id, Ids, Layout, PathLike, Vertices
from pcgraph.graph._arcs import Arcs, read_only
from pcgraph.graph._graph import Graph, arcs_of, make_graph
from pcgraph.maze._grid import GridPicture
from pcgraph.maze._outline import MOST_CELLS, OutlinePicture

PICTURES = {".png": "png", ".svg": "svg", ".txt": "text"}
OUTPUT_FORMATS = (*PICTURES.values(), *written_formats())
MOST_NOTEBOOK_CELLS = 200 * 200


@dataclass(frozen=True, eq=False, repr=False)
class Maze:
    """A spanning tree of a space. On a lattice, cell (x, y) is vertex y × width + x.

    Attributes
    ----------
    seed : int
        The seed that it was made from.
    size : (int, int) or None
        A lattice's width and height, or None for other spaces.

    Examples
    --------
    >>> import pcgraph
    >>> pcgraph.maze.generate(4, 3, seed=1)
    <Maze: 4 × 3, 12 cells, seed 1>
    """

    seed: int
    size: tuple[int, int] | None
    _pairs: Vertices
    _ids: Ids | None  # None stands for 0..n-1.
    _solved: list[Vertices] = field(default_factory=list)  # Holds the route, once it is found.

    @property
    def num_cells(self) -> int:
        """The number of cells, which is one more than that of passages."""
        return len(self._pairs) + 1

    @cached_property
    def edges(self) -> Array:
        """The passages: n - 1 pairs of cells, the smaller first. On a graph, they are its ids."""
        return self._pairs if self._ids is None else read_only(self._ids[self._pairs])

    def to_graph(self, *, layout: Layout = "csr", threads: int | None = None) -> Graph:
        """Make an undirected graph of the passages.

        Parameters
        ----------
        layout : {"csr", "csc", "coo"}, default "csr"
            How the graph stores its arcs.
        threads : int, optional
            The default is every core.

        Returns
        -------
        Graph

        Examples
        --------
        >>> import pcgraph
        >>> pcgraph.maze.generate(4, 3).to_graph()
        <Graph: 12 vertices, 11 edges, undirected, unweighted, csr>
        """
        arcs = Arcs(
            layout="coo",
            num_vertices=self.num_cells,
            num_edges=len(self._pairs),
            directed=False,
            sources=self._pairs.ravel(),
            neighbours=self._pairs[:, ::-1].flatten(),
        )
        return make_graph(arcs, self._ids).to_layout(layout, threads=threads)

    def solve(self, *, threads: int | None = None) -> list[Id]:
        """Find the way from the first cell to the last.

        Parameters
        ----------
        threads : int, optional
            The default is every core.

        Returns
        -------
        list
            The cells on the way, with both ends.

        Examples
        --------
        >>> import pcgraph
        >>> pcgraph.maze.generate(3, 1).solve()
        [0, 1, 2]
        """
        route = self._route(resolve_threads(threads))
        return list((route if self._ids is None else self._ids[route]).tolist())

    def to_text(self, *, solve: bool = False) -> str:
        """Draw the maze in box characters.

        Parameters
        ----------
        solve : bool, default False
            Mark the way through.

        Returns
        -------
        str

        Examples
        --------
        >>> import pcgraph
        >>> print(pcgraph.maze.generate(3, 1).to_text(solve=True))
        ╷ • ╶───────┐
        │ • • • • • │
        └───────╴ • ╵
        """
        return self._drawn("text", solve)

    def save(
        self,
        path: PathLike,
        *,
        to: str | None = None,
        solve: bool = False,
        threads: int | None = None,
    ) -> None:
        """Write a picture of the maze, or its passages as a graph.

        Parameters
        ----------
        path : path
            Ending in .png, .svg or .txt for a picture, or in any extension of `write_graph`.
        to : str, optional
            The format, if the extension is not to decide.
        solve : bool, default False
            Add the way through to a picture.
        threads : int, optional
            The default is every core.

        Raises
        ------
        ValueError
            For a picture of over 500 cells that are not a lattice.

        Examples
        --------
        >>> import pathlib, tempfile, pcgraph
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "maze.el")
        ...     pcgraph.maze.generate(3, 1).save(path)
        ...     path.read_text().splitlines()
        ['0 1', '1 2']
        """
        form, threads = choose_output(path, to), resolve_threads(threads)
        if form in PICTURES.values():
            with Phase("drawing"), open_output(path) as stream:
                self._draw(stream, form, solve, threads)
            return
        from pcgraph.convert import write_graph

        if not choose_writer(
            path, form
        ).lone_vertices:  # A table, which gets a row for each passage.
            graph = Graph.from_edges(*self._pairs.T, num_vertices=self.num_cells, layout="coo")
        else:
            graph = self.to_graph(layout="coo")
        write_graph(make_graph(arcs_of(graph), self._ids), path, to=form, threads=threads)

    def __repr__(self) -> str:
        shape = "{:,} × {:,}, ".format(*self.size) if self.size else ""
        return f"<Maze: {shape}{count_of(self.num_cells, 'cell')}, seed {self.seed}>"

    def _repr_svg_(self) -> str | None:
        is_small = self.num_cells <= (MOST_NOTEBOOK_CELLS if self.size else MOST_CELLS)
        return self._drawn("svg", False) if is_small else None

    def _route(self, threads: int) -> Vertices:
        if not self._solved:
            from pcgraph.sssp import shortest_paths

            numbered, last = make_graph(arcs_of(self.to_graph(threads=threads))), self.num_cells - 1
            path = shortest_paths(numbered, 0, target=last, threads=threads).path_to(last)
            self._solved.append(np.array(path, np.int32))
        return self._solved[0]

    def _drawn(self, form: str, solve: bool) -> str:
        stream = io.BytesIO()
        self._draw(stream, form, solve, resolve_threads(None))
        return stream.getvalue().decode().removesuffix("\n")

    def _draw(self, stream: IO[bytes], form: str, solve: bool, threads: int) -> None:
        route = self._route(threads) if solve else np.empty(0, np.int32)
        picture = (
            GridPicture(*self.size, self._pairs, route, threads)
            if self.size
            else OutlinePicture(self._pairs, self._ids, route)
        )
        getattr(picture, f"write_{form}")(stream)


def choose_output(path: PathLike, to: str | None) -> str:
    """Return the name of the format, and refuse one that cannot be written."""
    if to is not None:
        check_choice("the output format", to, OUTPUT_FORMATS)
    form = to or PICTURES.get(extension_of(path))
    if form == "png":
        import_extra("PIL.Image", "images", "writing a PNG")
    if form:
        return form
    if has_graph_extension(path):
        return choose_writer(path, None).name
    if is_stream(path):
        return "text"
    raise UsageError(
        f"the name {path} does not say which format to write. End it in .png, .svg or .txt for a "
        "picture, or in a graph's extension such as .el or .mtx; or pass --to."
    )
