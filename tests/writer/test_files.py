import gzip
import os

import pytest

from pcgraph._io.writer._files import check_writable, open_output
from pcgraph.core._zstd import zstd


def test_the_old_file_survives_a_failure_and_no_draft_is_left(tmp_path):
    path = tmp_path / "out"
    path.write_bytes(b"old")

    def fail_halfway():
        with open_output(path) as stream:
            stream.write(b"new")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail_halfway()
    assert os.listdir(tmp_path) == ["out"]
    assert path.read_bytes() == b"old"


def test_a_link_is_written_through_and_permissions_are_kept(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    with open_output(link) as stream:
        stream.write(b"new")
    assert link.is_symlink()
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == (b"new", 0o600)


@pytest.mark.parametrize(("name", "opener"), [("a.gz", gzip.open), ("a.zst", zstd.open)])
def test_the_extension_compresses(tmp_path, name, opener):
    with open_output(tmp_path / name) as stream:
        stream.write(b"0 1\n")
    with opener(tmp_path / name, "rb") as file:
        assert file.read() == b"0 1\n"


def test_an_input_is_not_written_over_under_another_name(tmp_path):
    (tmp_path / "in").touch()
    os.link(tmp_path / "in", tmp_path / "same")
    with pytest.raises(ValueError, match="is an input"):
        check_writable(tmp_path / "same", [tmp_path / "in"])


def test_a_missing_folder_is_refused_by_the_users_path(tmp_path):
    with pytest.raises(FileNotFoundError, match="nowhere/out"):
        check_writable(tmp_path / "nowhere" / "out")
