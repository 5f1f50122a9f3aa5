"""One graph in many parts, against the same graph in one file."""

import json
import os
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import polars as pl

from bench.harness import Bench, Side, Timing, check_same, command
from bench.workloads import workload

Pack = Callable[[bytes], bytes]


def measure(bench: Bench) -> None:
    many = 50 if bench.quick else 5000
    for name, count, ending, most, least in (
        ("social.el", many, "", 2, None),
        ("names.csv", many, "", None, None),
        ("keys.tsv", many, ".zst", None, None),
        ("names.csv", many // 10, ".parquet", None, None),
        ("social.el", 16, ".gz", None, 1.4),
        ("social.el", 16, ".zst", None, None),
    ):
        parts, whole = _race(bench, name, count, ending, command)
        measured = f"`cc` on {name}{ending} in {count:,} parts, against one file"
        if least:
            bench.faster(measured, parts.seconds, whole.seconds, least)
        else:
            bench.slower(measured, parts.seconds, whole.seconds, most)
        if most:
            bench.report("its memory", parts.peak_bytes / 1e6, " MB", most=150)
    parts, whole = _race(bench, "social.el", many, "", _cold)
    bench.slower(f"`cc` on social.el in {many:,} parts, cold", parts.seconds, whole.seconds)


def _race(
    bench: Bench, name: str, count: int, ending: str, side: Callable[[str, Path], Side]
) -> tuple[Timing, Timing]:
    folders = [_split(workload(bench, name), each, ending) for each in (count, 1)]
    parts, whole = bench.race(*(side("cc", folder) for folder in folders))
    check_same("the summary", json.loads(parts.result), json.loads(whole.result))
    return parts, whole


def _cold(job: str, folder: Path) -> Side:
    def run() -> Timing:
        for path in folder.iterdir():
            with path.open("rb") as file:
                os.fsync(file.fileno())
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        return command(job, folder)()

    return run


def _split(path: Path, count: int, ending: str) -> Path:
    """Return a folder of parts, each with the header if there is one."""
    folder = path.with_name(f"{path.name}{ending}-{count}")
    if folder.exists():
        return folder
    (draft := folder.with_name(f"{folder.name}.part")).mkdir(exist_ok=True)
    text = path.read_bytes()
    header = text[: text.index(b"\n") + 1] if text[:1].isalpha() else b""
    cuts = (text.index(b"\n", len(text) * number // count) + 1 for number in range(1, count))
    for number, (start, stop) in enumerate(pairwise([len(header), *cuts, len(text)])):
        rows, stem = header + text[start:stop], f"part-{number:05}"
        if ending == ".parquet":
            pl.read_csv(rows).write_parquet(draft / f"{stem}{ending}")
        else:
            (draft / f"{stem}{path.suffix}{ending}").write_bytes(_packer(ending)(rows))
    return draft.rename(folder)


def _packer(ending: str) -> Pack:
    from isal import igzip

    from pcgraph.core._zstd import zstd

    packers: dict[str, Pack] = {"": bytes, ".gz": igzip.compress, ".zst": zstd.compress}
    return packers[ending]
