import pytest

from pcgraph.core._report import check_at_end, reporting


def test_a_check_runs_once_when_its_own_job_ends():
    done = []
    with reporting(False):
        with reporting(False):
            check_at_end(lambda: done.append("inner"))
            assert done == []
        check_at_end(lambda: done.append("outer"))
        assert done == ["inner"]
    assert done == ["inner", "outer"]


def test_a_failed_check_fails_the_job():
    with pytest.raises(ZeroDivisionError), reporting(False):
        check_at_end(lambda: 1 / 0)
