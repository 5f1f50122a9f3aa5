"""SciPy's `.npz` files of sparse matrices. Nothing in them is unpickled."""

import io
from typing import Any

import numpy as np

from pcgraph.core._types import Array
from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats._konect import warn_of_second_side
from pcgraph.reader._feed import Feed, Steps
from pcgraph.reader.parser._sink import Direction
from pcgraph.reader.sources._compression import is_npz


class Npz(Format):
    @staticmethod
    def matches(head: Head) -> bool:
        return is_npz(head.data)

    def read_header(self, request: Request) -> None:
        self.summary = "SciPy .npz"
        archive = io.BytesIO()
        while block := self.text.view(self.text.window_bytes):
            self.text.skip(archive.write(block))
        archive.seek(0)
        try:
            self.entries = _load(archive)
        except MemoryError:
            raise
        except Exception as error:  # A damaged archive fails in many ways.
            cause = str(error).replace(f"The file {archive}", "it")
            raise self.text.file_error(f"this is not a sparse matrix from SciPy: {cause}") from None
        self.rows, self.columns = self.entries.shape
        self.check_vertex_limit(self.rows + self.columns * (self.rows != self.columns))
        self.has_weights = self.entries.dtype.kind in "iuf"
        if self.entries.dtype.kind == "c":
            self.weight_problem = "complex values cannot serve as weights"

    def read(self, feed: Feed) -> Steps[int]:
        src: Array = self.entries.row
        dst: Array = self.entries.col
        direction = Direction.ONE_WAY
        if self.rows == self.columns:
            feed.declare(range(self.rows))
        else:
            feed.declare(range(self.rows), range(self.columns))
            warn_of_second_side(self.text.name, self.rows)
            dst, direction = dst.astype(np.int64) + self.rows, Direction.BOTH_WAYS
        feed.arrays(src, dst, self.entries.data if self.has_weights else None, direction)
        yield
        return len(src)


def _load(archive: io.BytesIO) -> Any:
    import scipy.sparse

    matrix: Any = scipy.sparse.load_npz(archive)
    if hasattr(matrix, "check_format"):  # SciPy's own conversion trusts the indices.
        matrix.check_format(full_check=True)
    if matrix.ndim != 2:
        raise ValueError(f"it has {matrix.ndim} dimensions")
    return matrix.tocoo()
