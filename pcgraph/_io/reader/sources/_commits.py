"""Tell the files that a table's writer has finished from those that it has not."""

import json
import posixpath
import re
from collections.abc import Iterator, Sequence
from urllib.parse import unquote

from pcgraph._io.reader.sources._bundle import Container
from pcgraph.core._text import printable

_VERSIONED = {
    r"_delta_log/": ("a Delta", "deltalake.DeltaTable(path).to_pyarrow_table()"),
    r"metadata/[^/\n]*\.metadata\.json": ("an Iceberg", "pyiceberg's table.scan().to_arrow()"),
    r"\.hoodie/": ("a Hudi", "the hudi package"),
}
# Where Hadoop, Spark and Hive write a part, and what downloads and Flink call one, until done.
_UNFINISHED = re.compile(
    r"(^|/)(_temporary|\.spark-staging[^/]*|\.hive-staging[^/]*|__magic[^/]*)/.*"
    r"|\.(inprogress(\.[\w-]+)?|in-progress|pending|_COPYING_|crdownload|partial|filepart|te?mp)$"
    r"|(?<=\.\w\w\w)\.part$|(?<=\.(gz|el|xz))\.part$|(?<=\.parquet)\.part$"
)
_SHARD = re.compile(r"-\d+-of-(\d+)\b")


def refuse_versioned(container: Container) -> None:
    for sign, (kind, way) in _VERSIONED.items():
        if re.search(f"/{sign}", "\n/".join(["", *container.sizes])):
            raise container.error(
                f"this is {kind} table, whose files also hold rows that were deleted. "
                f"Load it with {way}, and pass that table or save it as Parquet."
            )


def unfinished(container: Container, names: Sequence[str]) -> set[str]:
    """Return those that are still being written, or that their writer never committed."""
    found = {name for name in names if _UNFINISHED.search(name)}
    for table, committed in _spark_logs(container).items():
        inside = (name for name in names if name.startswith(table) and "_spark_meta" not in name)
        found.update(name for name in inside if posixpath.basename(name) not in committed)
    # Databricks marks the start and the end of each transaction.
    for name in (x for x in container.sizes if "_started_" in x):
        started = re.fullmatch(r"(.*/|)_started_(\d+)", name)
        if started and f"{started[1]}_committed_{started[2]}" not in container.sizes:
            found.update(x for x in names if f"-tid-{started[2]}-" in x)
    return found


def check_complete(container: Container, parts: Sequence[str]) -> None:
    """Refuse parts whose names, or whose log, tell of another that is not there."""
    present = {name.rpartition("/")[2] for name in container.sizes}
    for table, committed in _spark_logs(container).items():
        if parts[0].startswith(table) and (lost := committed - present):
            raise container.error(f"Spark committed {printable(min(lost))}, which is not there")
    counts = {int(shard[1]) if (shard := _SHARD.search(name)) else 0 for name in parts}
    if len(counts) == 1 and len(parts) < (count := counts.pop()):
        raise container.error(f"it holds only {len(parts):,} of the {count:,} parts that they name")


def _spark_logs(container: Container) -> dict[str, set[str]]:
    """Map each folder that Spark streams to, to the names of the files that it has committed."""
    logs: dict[str, set[str]] = {}
    for name in (name for name in container.sizes if "_spark_metadata/" in name):
        if log := re.fullmatch(r"(.*/|)_spark_metadata/\d+(\.compact)?", name):
            logs.setdefault(log[1], set()).update(_committed_in(container, name))
    return logs


def _committed_in(container: Container, log: str) -> Iterator[str]:
    try:
        for entry in map(json.loads, b"".join(container.blocks_of(log)).splitlines()[1:]):
            if entry.get("action", "add") == "add":
                yield unquote(posixpath.basename(entry["path"]))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise container.error(f"Spark's log of commits, {printable(log)}, is damaged") from None
