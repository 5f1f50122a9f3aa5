"""Refuse a name that promises a format which the file would not hold."""

from pcgraph.core._errors import UsageError
from pcgraph.core._paths import COMPRESSED, extension_of
from pcgraph.core._types import PathLike
from pcgraph.core._urls import resolved

_ARCHIVES = ".zip .tar .tgz .tbz2 .txz .7z .rar .lz4 .lz .lzma .br .z .sz .snappy .gzip .zstd"
_NOT_TABLES = {
    "a picture": ".png .jpg .jpeg .gif .svg .pdf .eps .ps .bmp .tif .tiff .webp",
    "a spreadsheet": ".xlsx .xlsm .xlsb .xls .ods",
    "a document": ".html .htm .xml .yaml .yml .toml .geojson .doc .docx .odt .rtf",
    "a graph": ".graphml .gexf .gml .dot .gv .pcg .mtx .csr .csc .coo .paj",
    "binary data": (
        ".npy .npz .pkl .pickle .feather .arrow .ipc .orc .avro .pq .h5 .hdf5 .mat .rds .rdata "
        ".dta .sav .db .sqlite .sqlite3 .duckdb"
    ),
}


def check_name(path: PathLike) -> None:
    """Refuse a name that no output can live up to."""
    name, extension = resolved(path), extension_of(path)
    if extension in _ARCHIVES.split():
        raise UsageError(
            f"{name}: pcgraph writes no {extension} file. "
            f"To compress, end the name in one of {' '.join(COMPRESSED)}."
        )
    if extension == ".parquet" and name.lower().endswith(COMPRESSED):
        raise UsageError(f"{name}: Parquet is compressed already, so end the name in .parquet")


def check_table_name(path: PathLike) -> None:
    """Refuse a name under which a table of results would be taken for something else."""
    check_name(path)
    extension = extension_of(path)
    for kind, extensions in _NOT_TABLES.items():
        if extension in extensions.split():
            raise UsageError(
                f"{resolved(path)}: {extension} names {kind}, but this output is a table. "
                "End the name in .csv, .tsv, .json, .jsonl, .parquet or .txt."
            )
    if extension == ".parquet":
        from pcgraph._io.writer._parquet import import_pyarrow

        import_pyarrow()
