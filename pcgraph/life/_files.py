"""Get a pattern file's bytes, and write a board as text or as a picture."""

import contextlib
from collections.abc import Iterable
from typing import IO

import numpy as np

from pcgraph._io.reader._options import File
from pcgraph._io.writer._files import open_output
from pcgraph.core._errors import UsageError
from pcgraph.core._memory import require_memory
from pcgraph.core._paths import extension_of
from pcgraph.core._report import Phase
from pcgraph.core._text import quote
from pcgraph.core._types import PathLike
from pcgraph.life._board import Board
from pcgraph.life._kernels import RunEncoder
from pcgraph.life._pictures import load_pillow, write_png
from pcgraph.life._rules import Rule, Size, spell_rule

BOARD_FORMATS = (".rle", ".cells", ".png", ".gif")
_BLOCK_BYTES = 1 << 24
_COPIES_WHILE_PARSING = 3


def read_text(file: File) -> tuple[bytes, str]:
    """Return a file's content, decompressed if need be, and its name for messages."""
    from pcgraph._io.reader.sources._open import open_text  # A random board needs no reader.

    blocks: list[bytes] = []
    with contextlib.closing(open_text(file, None)) as text:
        while block := text.peek(_BLOCK_BYTES):
            if b"\0" in block:
                text.check_intact()
                raise text.file_error("this is not a text file")
            require_memory(_COPIES_WHILE_PARSING * text.offset, f"reading {text.name}")
            blocks.append(block)
            text.skip(len(block))
        text.check_intact()
    return b"".join(blocks), text.name


def output_format(path: PathLike) -> str:
    """Return the extension that says what to write, having checked that it can be written."""
    extension = extension_of(path) or ".rle"
    if extension in (".png", ".gif"):
        load_pillow()
    elif extension not in BOARD_FORMATS:
        raise UsageError(
            f"a board is written as .rle, .cells, .png or .gif, not {quote(extension)}"
        )
    return extension


def write_board(path: PathLike, size: Size, strips: Iterable[Board], rule: Rule) -> None:
    """Write a board that comes as strips, the top one first."""
    extension = output_format(path)
    if extension == ".gif":
        raise UsageError("a .gif shows a run, not one board: write it with pcgraph life -o")
    with Phase("writing"), open_output(path) as stream:
        if extension == ".png":
            write_png(stream, Board.stacked(size, strips))
        elif extension == ".cells":
            _write_cells(stream, size, strips, rule)
        else:
            _write_rle(stream, size, strips, rule)


def _write_rle(stream: IO[bytes], size: Size, strips: Iterable[Board], rule: Rule) -> None:
    # The header gives the whole torus, so that a reader that centres it moves no cell.
    header = f"x = {size[0]}, y = {size[1]}, rule = {spell_rule(rule, size)}\n"
    stream.write(header.encode())
    encoder = RunEncoder()
    for strip in strips:
        for rows in strip.blocks():
            stream.write(encoder.encode(strip.words[rows]))
    stream.write(b"!\n")


def _write_cells(stream: IO[bytes], size: Size, strips: Iterable[Board], rule: Rule) -> None:
    stream.write(f"!Rule: {spell_rule(rule, size)}\n".encode())
    for strip in strips:
        for rows in strip.blocks():
            marks = np.where(strip.to_flags(rows=rows), np.uint8(ord("O")), np.uint8(ord(".")))
            stream.write(np.pad(marks, ((0, 0), (0, 1)), constant_values=ord("\n")).tobytes())
