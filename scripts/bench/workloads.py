"""The benchmark's graphs, each made from a seed the first time that it is wanted."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from bench import tables
from bench.harness import Bench
from pcgraph import generate
from pcgraph._io.formats._saving import choose_writer, write_graph_file
from pcgraph._io.formats._writer import Edges
from pcgraph._io.writer._files import open_output
from pcgraph.core._threads import resolve_threads
from pcgraph.generate._output import stream_edges
from pcgraph.generate._recipes import rmat_model

SEED = 1


def workload(bench: Bench, name: str) -> Path:
    """Return the path. Files with one stem, as social.el and social.wel, have the same edges."""
    path = bench.folder / name
    if not path.exists():  # A file appears whole or not at all, so one that is there is good.
        model, options = _recipes(bench.quick)[name]
        path.parent.mkdir(parents=True, exist_ok=True)
        if "rows" in options:
            _write_table(path, tables.record_pairs(**options))
        elif name in _MAKERS:
            _MAKERS[name](path, options)
        else:
            generate.write(model, path, seed=SEED, **options)
    with path.open("rb", buffering=0) as file:  # Every side meets a warm cache.
        while file.read(1 << 20):
            pass
    return path


def _recipes(quick: bool) -> dict[str, tuple[str, dict[str, Any]]]:
    scale = 10 if quick else 21
    social = {"scale": scale}
    road = {"width": 40 if quick else 1500, "density": 0.8}
    labelled = {"scale": 9 if quick else 19}
    rows = 20_000 if quick else 10_000_000
    village = 600 if quick else 30_000
    vertices, edges = (3_072, 117_185) if quick else (3_072_441, 117_185_083)
    return {
        "social.el": ("rmat", social),
        "social.el.gz": ("rmat", social),
        "social.csv": ("rmat", social),
        "social.mtx": ("rmat", social),
        "social.csr": ("rmat", {**social, "undirected": True}),
        "social.wel": ("rmat", {**social, "max_weight": 255}),
        "social-decimal.wel": ("rmat", {**social, "max_weight": 999}),
        "social-x10.el": ("rmat", {**social, "num_edges": 160 << scale}),
        "large.el": ("rmat", {"scale": scale + 4, "num_edges": 8 << scale + 4}),
        "uniform.el": ("erdos-renyi", social),
        "road.el": ("lattice", road),
        "road.wel": ("lattice", {**road, "max_weight": 9999}),
        "road.gr": ("lattice", {**road, "max_weight": 9999}),
        "keys.tsv": ("rmat", labelled),
        "names.csv": ("rmat", labelled),
        "quoted.csv": ("rmat", labelled),
        "wide.csv": ("rmat", {**labelled, "num_edges": rows // 2}),
        "friends.el": ("rmat", labelled),
        "groups.el": ("", {"num_vertices": rows // 10, "num_edges": rows}),
        "village.el": ("", {"num_vertices": village, "num_edges": 8 * village}),
        "events.csv": ("", {"count": rows // 2}),
        "events-tenth.csv": ("", {"count": rows // 20}),
        "events-placeholder.csv": ("", {"count": rows // 2, "one_device": True}),
        "buckets.parquet": ("", {"documents": rows // 10}),
        "pairs.csv": ("", {"rows": rows}),
        "pairs.parquet": ("", {"rows": rows}),
        **{
            f"{shape}-{part}.csv": ("", {"rows": rows // divisor, "shape": shape})
            for shape in tables.ID_SHAPES
            for part, divisor in (("small", 20), ("large", 2))
        },
        "orkut.csr": ("rmat", {"num_vertices": vertices, "num_edges": edges, "undirected": True}),
    }


def _rmat_edges(options: dict[str, Any]) -> Edges:
    model = rmat_model(seed=SEED, **options)
    return stream_edges(model, resolve_threads(None), once=False, weighted=model.max_weight > 0)


def _write(path: Path, edges: Edges) -> None:
    write_graph_file(path, choose_writer(path, None), edges, resolve_threads(None))


def _with_crlf(path: Path, options: dict[str, Any]) -> None:
    class Translated:
        def write(self, text: memoryview) -> None:
            stream.write(bytes(text).replace(b"\n", b"\r\n"))

    with open_output(path) as stream:
        choose_writer(path, None).write_edges(
            Translated(), _rmat_edges(options), resolve_threads(None)
        )


def _with_decimals(path: Path, options: dict[str, Any]) -> None:
    edges = _rmat_edges(options)
    blocks = ((src, dst, weights / 1000) for src, dst, weights in edges.blocks)
    _write(path, edges._replace(blocks=blocks, weights="real"))


def _with_keys(path: Path, options: dict[str, Any]) -> None:
    edges = _rmat_edges(options)
    _write(path, edges._replace(ids=_distinct_numbers(edges.num_vertices, 10**18, 9 * 10**18)))


def _with_names(path: Path, options: dict[str, Any]) -> None:
    src, dst = _rmat_ends(options)
    numbers = _distinct_numbers(1 << options["scale"], 10**11, 10**12)
    names = "user_" + pl.Series(numbers).cast(pl.String)
    table = pl.DataFrame({"source": names.gather(src), "target": names.gather(dst)})
    _write_table(path, table, quote_style="always" if path.stem == "quoted" else "necessary")


def _with_more_columns(path: Path, options: dict[str, Any]) -> None:
    _write_table(path, tables.transactions(*_rmat_ends(options)))


def _with_events(path: Path, options: dict[str, Any]) -> None:
    _write_table(path, tables.events(**options))


def _made_simple(path: Path, options: dict[str, Any]) -> None:
    ends = np.sort(_rmat_ends(options), axis=0).astype(np.int64)
    keys = np.unique((ends[0] << 32 | ends[1])[ends[0] != ends[1]])
    _write_pairs(path, np.unique([keys >> 32, keys & 2**32 - 1], return_inverse=True)[1])


def _with_groups(path: Path, options: dict[str, Any]) -> None:
    """Plant communities of 20 to 2,000. Three edges in ten go to any vertex."""
    rng, size, edges = np.random.default_rng(SEED), options["num_vertices"], options["num_edges"]
    sizes = np.exp(rng.uniform(np.log(20), np.log(2000), size // 20)).astype(int)
    bounds = np.unique(np.minimum([0, *sizes.cumsum()], size))
    src = rng.integers(0, size, edges)
    group = np.arange(len(bounds) - 1).repeat(np.diff(bounds))[src]
    near, far = rng.integers(bounds[group], bounds[group + 1]), rng.integers(0, size, edges)
    _write_pairs(path, rng.permutation(size)[[src, np.where(rng.random(edges) < 0.3, far, near)]])


def _rmat_ends(options: dict[str, Any]) -> np.ndarray:
    return np.hstack([np.array(block[:2]) for block in _rmat_edges(options).blocks])


def _write_pairs(path: Path, ends: np.ndarray) -> None:
    _write_table(path, pl.DataFrame(ends.reshape(2, -1).T), separator=" ", include_header=False)


def _write_table(path: Path, table: pl.DataFrame, **csv_options: Any) -> None:
    unfinished = path.with_name(f"{path.name}.part")
    if path.suffix == ".parquet":
        table.write_parquet(unfinished)
    else:
        table.write_csv(unfinished, **csv_options)
    unfinished.rename(path)


def _distinct_numbers(count: int, least: int, bound: int) -> np.ndarray:
    return least + np.random.default_rng(SEED).choice(bound - least, count, replace=False)


_MAKERS = {
    "social.csv": _with_crlf,
    "social-decimal.wel": _with_decimals,
    "keys.tsv": _with_keys,
    "names.csv": _with_names,
    "quoted.csv": _with_names,
    "wide.csv": _with_more_columns,
    "friends.el": _made_simple,
    "groups.el": _with_groups,
    "village.el": _with_groups,
    "events.csv": _with_events,
    "events-tenth.csv": _with_events,
    "events-placeholder.csv": _with_events,
    "buckets.parquet": lambda path, options: _write_table(path, tables.buckets(**options)),
}
