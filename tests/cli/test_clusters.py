import polars as pl
import pytest


@pytest.mark.parametrize("command", ["cc", "scc", "communities"])
def test_rows_are_chosen_by_the_size_of_their_cluster(cli, save, command):
    graph = save("a b\nb c\nc a\nd e\ne d\nf f\n")
    words = command, graph, "-o", "o.csv", "--json"
    assert cli(*words).json == cli(*words, "--min-size", 2, "--with-size").json
    rows = [("a", "a", 3), ("b", "a", 3), ("c", "a", 3), ("d", "d", 2), ("e", "d", 2)]
    assert (pl.read_csv("o.csv").rows(), pl.read_csv("o.csv").columns[2]) == (rows, "size")
    assert cli(*words, "--min-size", 4).status == 0
    assert pl.read_csv("o.csv").shape == (0, 2)
