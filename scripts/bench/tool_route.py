"""Single-purpose tools, each as a process of its own.

usage: python -m bench.tool_route polars_grouper|duckdb FILE OUTPUT
       python -m bench.tool_route icebug FILE
"""

import json
import sys
import time


def with_polars_grouper(path: str, output: str) -> None:
    import polars as pl
    from polars_grouper import graph_solver

    pairs = pl.read_csv(path, columns=[0, 1])
    left, right = pairs.columns
    pairs = pairs.with_columns(group=graph_solver(pl.col(left), pl.col(right)))
    ids = pl.concat(pairs.select("group", id=end) for end in (left, right)).unique("id")
    ids.select("id", component=pl.col("id").min().over("group")).sort("id").write_csv(output)


def with_duckdb(path: str, output: str) -> None:
    import duckdb
    import numpy as np
    import pyarrow as pa
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    db = duckdb.connect()
    db.read_csv(path, names=["l", "r"]).select("l", "r").create("pairs")
    db.execute(
        "create table ids as select id, (row_number() over (order by id) - 1)::int as number "
        "from (select l as id from pairs union select r from pairs)"
    )
    src, dst = (
        db.sql("select a.number, b.number from pairs join ids a on l = a.id join ids b on r = b.id")
        .fetchnumpy()
        .values()
    )
    [(size,)] = db.sql("select count(*) from ids").fetchall()
    matrix = csr_array((np.ones(len(src), bool), (src, dst)), (size, size))
    _, labels = connected_components(matrix, directed=False)
    firsts = np.unique(labels, return_index=True)[1][labels]
    db.register("found", pa.table({"number": np.arange(size), "least": firsts}))
    db.sql(
        "select a.id, b.id as component from found join ids a using (number) "
        "join ids b on least = b.number order by a.number"
    ).write_csv(output)


def with_icebug(path: str) -> None:
    """It takes CSR without a copy, which is its quickest way in."""
    import icebug
    import pyarrow as pa

    from bench.python_route import read

    matrix = read(path).astype(bool)
    matrix += matrix.T
    arrays = (pa.array(each.astype("u8")) for each in (matrix.indices, matrix.indptr))
    graph = icebug.Graph.fromCSR(matrix.shape[0], False, *arrays)
    started = time.perf_counter()
    parts = icebug.components.ParallelConnectedComponents(graph).run()
    seconds = time.perf_counter() - started
    print(json.dumps({"largest": max(parts.getComponentSizes().values()), "seconds": seconds}))


if __name__ == "__main__":
    tools = {"polars_grouper": with_polars_grouper, "duckdb": with_duckdb, "icebug": with_icebug}
    tools[sys.argv[1]](*sys.argv[2:])
