"""SciPy's `.npz` files of sparse matrices. Nothing in them is unpickled."""

import io
from typing import IO, Any

import numpy as np

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats._writer import Adjacency, Writer
from pcgraph._io.reader._sections import (
    Arrays,
    Sections,
    VertexRange,
)
from pcgraph._io.reader.parser._sink import Direction
from pcgraph._io.reader.sources._open import is_npz
from pcgraph.core._types import Array


class Npz(Format):
    is_binary = True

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

    def sections(self) -> Sections[int]:
        src: Array = self.entries.row
        dst: Array = self.entries.col
        direction = Direction.ONE_WAY
        if self.rows == self.columns:
            yield VertexRange(range(self.rows))
        else:
            yield VertexRange(range(self.rows), range(self.columns))
            self.warn_of_second_side(self.rows)
            dst, direction = dst.astype(np.int64) + self.rows, Direction.BOTH_WAYS
        yield Arrays(src, dst, self.entries.data if self.has_weights else None, direction)
        return len(src)


def _load(archive: io.BytesIO) -> Any:
    import scipy.sparse

    matrix: Any = scipy.sparse.load_npz(archive)
    if hasattr(matrix, "check_format"):  # SciPy's own conversion trusts the indices.
        matrix.check_format(full_check=True)
    if matrix.ndim != 2:
        raise ValueError(f"it has {matrix.ndim} dimensions")
    return matrix.tocoo()


def _write(stream: IO[bytes], lists: Adjacency, threads: int) -> None:
    num_arcs = len(lists.neighbours)
    np.savez(
        stream,
        format=b"csr",
        shape=(lists.num_vertices, lists.num_vertices),
        # SciPy widens the indices if the offsets are wide.
        indptr=lists.offsets.astype(np.int32 if num_arcs < 2**31 else np.int64),
        indices=lists.neighbours,
        data=np.broadcast_to(1.0, num_arcs) if lists.weights is None else lists.weights,
        _is_array=True,
    )


NPZ = Writer("npz", write_lists=_write, layout="csr", is_binary=True)
