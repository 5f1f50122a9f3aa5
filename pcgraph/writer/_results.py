"""Write one value for each vertex."""

from pcgraph.core._paths import extension_of
from pcgraph.core._report import Phase
from pcgraph.core._types import Array, PathLike, Vertices
from pcgraph.ids._column import IdColumn, to_numpy
from pcgraph.writer._files import open_output
from pcgraph.writer._quoting import quoted_ids, without_formulas
from pcgraph.writer._rows import Column, write_rows

SEPARATORS = {".csv": b",", ".tsv": b"\t"}


def write_result(
    path: PathLike,
    ids: IdColumn,
    name: str,
    threads: int,
    *,
    values: Array | None = None,
    vertices: Vertices | None = None,
    key: str = "id",
) -> None:
    """Write `ids` as the column `key`. The column `name` has `values`, or the ids of `vertices`."""
    ids = to_numpy(ids)
    extension = extension_of(path)
    separator = SEPARATORS.get(extension, b" ")
    with Phase("writing"), open_output(path) as stream:
        if extension == ".parquet":
            from pcgraph.writer._parquet import write_parquet

            write_parquet(stream, {key: ids, name: ids[vertices] if values is None else values})
            return
        ids = without_formulas(ids) if extension == ".csv" else ids
        ids = quoted_ids(ids, for_terminal=hasattr(stream, "isatty") and stream.isatty())
        if extension in SEPARATORS:
            stream.write(key.encode() + separator + name.encode() + b"\n")
        column = Column(ids, vertices) if values is None else Column(values)
        write_rows(stream, [ids, column], threads, separator)
