"""The apostrophe that guards a formula in CSV is undone, and an id's own is kept."""

from pcgraph._io.formats._columns import read_columns


def test_ids_with_apostrophes_read_back(cli, tmp_path):
    guarded, plain = ["=y", "'=y", "''=y", "'''@y", "'-"], ["'tis", "''tis", "'", "'-5"]
    rows = "".join(f"hub\t{name}\n" for name in guarded + plain)
    (tmp_path / "in.tsv").write_text(f"source\ttarget\n{rows}")
    cli("cc", "in.tsv", "-o", "out.csv")
    written = {line.split(",")[0] for line in (tmp_path / "out.csv").read_text().splitlines()[1:]}
    assert written == {"hub", *plain, *(f"'{name}" for name in guarded)}
    ids, _ = read_columns(tmp_path / "out.csv", 1).values()
    assert sorted(ids.values.tolist()) == sorted(["hub", *guarded, *plain])
