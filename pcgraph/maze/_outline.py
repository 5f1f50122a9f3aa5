"""Pictures of a maze that has no geometry: a tree that branches to the right of its first cell."""

from __future__ import annotations

from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np

from pcgraph.core._errors import UsageError
from pcgraph.core._extras import import_extra
from pcgraph.core._text import printable
from pcgraph.core._types import Ids, Vertices
from pcgraph.maze._palette import COLOURS, FLOOR, ROUTE, WALL, svg_opening

MOST_CELLS = 500
MOST_LABEL_CHARACTERS = 16
# In pixels.
FONT, CHARACTER, ROW, GAP, MARGIN = 13, 8, 22, 28, 16


class Node(NamedTuple):
    label: str
    on_route: bool
    parent: int  # Its index in the list, or -1.
    is_last_child: bool
    depth: int
    row: int  # A first child shares its parent's.


class OutlinePicture:
    def __init__(self, pairs: Vertices, ids: Ids | None, route: Vertices) -> None:
        check_drawable(len(pairs) + 1)
        names = (np.arange(len(pairs) + 1) if ids is None else ids).tolist()
        self.nodes = _depth_first(pairs, [printable(str(name)) for name in names], set(route))
        longest = max(len(_shortened(node.label)) for node in self.nodes)
        self.box = CHARACTER * (longest + 1)
        columns = 1 + max(node.depth for node in self.nodes)
        self.width = 2 * MARGIN + columns * (self.box + GAP) - GAP
        self.height = 2 * MARGIN + self.nodes[-1].row * ROW

    def write_text(self, stream: IO[bytes]) -> None:
        indents: list[str] = []
        for node in self.nodes:
            indent, (branch, below) = "", ("", "")
            if node.parent >= 0:
                indent = indents[node.parent]
                branch, below = ("└─", "  ") if node.is_last_child else ("├─", "│ ")
            indents.append(indent + below)
            stream.write(f"{indent}{branch}{node.label}{' •' * node.on_route}\n".encode())

    def write_svg(self, stream: IO[bytes]) -> None:
        from html import escape

        parts = [svg_opening(self.width, self.height)]
        for points, colour in self._lines():
            spelled = " ".join(f"{x},{y}" for x, y in points)
            parts.append(
                f'<polyline points="{spelled}" fill="none" stroke="{colour}" stroke-width="2"/>\n'
            )
        for (x, y), label, colour in self._captions():
            parts.append(
                f'<text x="{x}" y="{y + FONT // 3}" fill="{colour}" font-family="monospace" '
                f'font-size="{FONT}" text-anchor="middle">{escape(label)}</text>\n'
            )
        stream.write("".join([*parts, "</svg>\n"]).encode())

    def write_png(self, stream: IO[bytes]) -> None:
        pillow, drawing, fonts = (
            import_extra(f"PIL.{module}", "images", "writing a PNG")
            for module in ("Image", "ImageDraw", "ImageFont")
        )
        image = pillow.new("RGB", (self.width, self.height), COLOURS[FLOOR])
        pen, font = drawing.Draw(image), fonts.load_default(FONT)
        for points, colour in self._lines():
            pen.line(points, colour, width=2)
        for centre, label, colour in self._captions():
            pen.text(centre, label, colour, font, anchor="mm")
        image.save(stream, "PNG")

    def _centre(self, node: Node) -> tuple[int, int]:
        return MARGIN + self.box // 2 + node.depth * (self.box + GAP), MARGIN + node.row * ROW

    def _lines(self) -> Iterator[tuple[list[tuple[int, int]], str]]:
        for node in sorted(self.nodes[1:], key=lambda node: node.on_route):  # Route on top.
            (left, top), (right, y) = self._centre(self.nodes[node.parent]), self._centre(node)
            middle, half = (left + right) // 2, self.box // 2
            yield [(left + half, top), (middle, top), (middle, y), (right - half, y)], _ink(node)

    def _captions(self) -> Iterator[tuple[tuple[int, int], str, str]]:
        for node in self.nodes:
            yield self._centre(node), _shortened(node.label), _ink(node)


def check_drawable(cells: int) -> None:
    if cells > MOST_CELLS:
        raise UsageError(
            f"a maze that is not on a lattice is drawn up to {MOST_CELLS} cells, and this has "
            f"{cells:,}; write it as a graph, such as maze.el"
        )


def _depth_first(pairs: Vertices, names: list[str], route: set[int]) -> list[Node]:
    neighbours: list[set[int]] = [set() for _ in names]
    for a, b in pairs.tolist():
        neighbours[a].add(b)
        neighbours[b].add(a)
    nodes: list[Node] = []
    stack, row = [(0, -1, True, 0)], 0
    while stack:
        cell, parent, is_last_child, depth = stack.pop()
        nodes.append(Node(names[cell], cell in route, parent, is_last_child, depth, row))
        for index, child in enumerate(sorted(neighbours[cell], reverse=True)):
            neighbours[child].remove(cell)
            stack.append((child, len(nodes) - 1, index == 0, depth + 1))
        row += not neighbours[cell]
    return nodes


def _shortened(label: str) -> str:
    return (
        label if len(label) <= MOST_LABEL_CHARACTERS else label[: MOST_LABEL_CHARACTERS - 1] + "…"
    )


def _ink(node: Node) -> str:
    return COLOURS[ROUTE if node.on_route else WALL]
