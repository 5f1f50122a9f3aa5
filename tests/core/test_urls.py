import pickle

import pytest

from pcgraph.core._urls import Url, resolved


@pytest.mark.parametrize(
    ("whole", "shown"),
    [
        ("https://example.org/g.csv?sig=a%2Fb&se=1", "https://example.org/g.csv"),
        ("https://example.org/g.csv?token", "https://example.org/g.csv"),
        ("https://token@example.org:8443/a@b.csv", "https://example.org:8443/a@b.csv"),
        ("sftp://ann:p@ss@example.org/g.csv", "sftp://example.org/g.csv"),
        ("s3://key:se/cret@lake/g.csv", "s3://lake/g.csv"),
        ("az://lake/g.csv?sv=1&sig=a", "az://lake/g.csv"),
        ("zip://g.csv::https://example.org/g.zip?a=b", "zip://g.csv::https://example.org/g.zip"),
        ("abfs://lake@account/g.csv", "abfs://lake@account/g.csv"),
        ("s3://lake/2026-0?/day=1/g.csv", "s3://lake/2026-0?/day=1/g.csv"),
    ],
)
def test_a_url_shows_no_secret_but_keeps_it(whole, shown):
    url = pickle.loads(pickle.dumps(resolved(whole)))
    assert (f"{url}", url.whole) == (shown, whole)


def test_a_path_is_no_url_if_it_exists(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s3:" / "lake").mkdir(parents=True)
    assert [isinstance(resolved(x), Url) for x in ("s3://lake", "s3://sea")] == [False, True]
    assert resolved((tmp_path / "a b").as_uri()) == str(tmp_path / "a b")
