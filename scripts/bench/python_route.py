"""What people do today, as a process of its own: polars or mmread to read, SciPy to compute.

usage: python -m bench.python_route cc|csr|pagerank FILE
       python -m bench.python_route clusters FILE OUTPUT
       python -m bench.python_route link FILE ID KEYS OUTPUT
"""

import json
import sys
from typing import Any

import numpy as np
import scipy.sparse


def read(path: str) -> Any:
    if path.endswith(".mtx"):
        from scipy.io import mmread

        return scipy.sparse.csr_array(mmread(path))
    import polars as pl

    if path.endswith(".el"):
        schema = {"src": pl.Int32, "dst": pl.Int32}
        src, dst = pl.read_csv(path, separator=" ", has_header=False, schema=schema)
    else:  # Sparse or text ids, which polars numbers.
        with open(path, "rb") as file:
            has_header = not file.read(1).isdigit()
        src, dst = pl.read_csv(path, separator=",\t"[path.endswith(".tsv")], has_header=has_header)
        ends = pl.concat([src, dst])
        numbers = ends.cast(pl.Categorical).to_physical() if ends.dtype == pl.String else None
        numbers = ends.rank("dense") - 1 if numbers is None else numbers
        src, dst = numbers[: len(src)].cast(pl.Int32), numbers[len(src) :].cast(pl.Int32)
    rows, columns = src.to_numpy(), dst.to_numpy()
    size = int(max(rows.max(), columns.max())) + 1
    return scipy.sparse.csr_array((np.ones(len(rows)), (rows, columns)), (size, size))


def components(matrix: Any) -> dict[str, object]:
    from scipy.sparse.csgraph import connected_components

    _, labels = connected_components(matrix, directed=False)
    return {"largest": int(np.bincount(labels).max())}


def pagerank(matrix: Any) -> dict[str, object]:
    """Every id up to the largest is a vertex, so pcgraph is given --num-vertices to match."""
    size, strengths = matrix.shape[0], matrix.sum(axis=1)
    is_dead_end = strengths == 0
    inverse = 1 / np.where(is_dead_end, 1, strengths)
    scores, residual, iterations = np.full(size, 1 / size), 1.0, 0
    while residual > 1e-7:
        jump = (0.15 + 0.85 * scores[is_dead_end].sum()) / size
        scores, last = 0.85 * (matrix.T @ (scores * inverse)) + jump, scores
        residual, iterations = np.abs(scores - last).sum(), iterations + 1
    return {"vertices": size, "iterations": iterations, "top": scores.max()}


def clusters(pairs: Any) -> Any:
    """Return each id of a polars frame's first two columns, ascending, with its cluster's least."""
    import polars as pl
    from scipy.sparse.csgraph import connected_components

    ends = pl.concat([pairs[:, 0], pairs[:, 1]]).to_frame("id")
    ids = ends.unique().sort("id")
    numbers = ends.join(ids.with_row_index(), on="id", how="left", maintain_order="left")["index"]
    entries = np.ones(len(pairs), bool), numbers.to_numpy().reshape(2, -1)
    _, labels = connected_components(
        scipy.sparse.csr_array(entries, (len(ids),) * 2), directed=False
    )
    firsts = np.unique(labels, return_index=True)[1]
    return ids.with_columns(component=ids["id"].gather(firsts[labels]))


def link(path: str, id_: str, keys: str) -> Any:
    """Point each row at the least id that has its value. The ids run from 0 with no gap."""
    import polars as pl
    from scipy.sparse.csgraph import connected_components

    rows = (pl.scan_parquet if path.endswith(".parquet") else pl.scan_csv)(path).collect()
    edges = pl.concat(
        rows.lazy()
        .drop_nulls(parts)
        .select(src=id_, dst=pl.col(id_).min().over(parts))
        .filter(pl.col("src") != pl.col("dst"))
        for parts in (key.split("+") for key in keys.split(","))
    ).collect()
    size = int(rows[id_].to_numpy().max()) + 1
    entries = np.ones(len(edges), bool), edges.to_numpy().T
    _, labels = connected_components(scipy.sparse.csr_array(entries, (size, size)), directed=False)
    table = pl.DataFrame({"id": np.arange(size), "label": labels})
    return table.select("id", component=pl.col("id").min().over("label"))


if __name__ == "__main__" and sys.argv[1] == "link":
    link(*sys.argv[2:5]).write_csv(sys.argv[5])
elif __name__ == "__main__" and sys.argv[1] == "clusters":
    import polars

    reader = polars.read_parquet if sys.argv[2].endswith(".parquet") else polars.read_csv
    clusters(reader(sys.argv[2], columns=[0, 1])).write_csv(sys.argv[3])
elif __name__ == "__main__":
    jobs = {"cc": components, "pagerank": pagerank, "csr": lambda m: {"arcs": int(m.data.sum())}}
    print(json.dumps(jobs[sys.argv[1]](read(sys.argv[2]))))
