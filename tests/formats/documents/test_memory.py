"""Reading a document, and writing attributes into one, keep to `--memory-limit`."""

import os

import pytest
from distances.test_limits import peak_of

pytestmark = [
    pytest.mark.capped,
    pytest.mark.slow,
    pytest.mark.skipif(not os.path.isdir("/proc/self"), reason="needs /proc"),
]

DOCUMENTS = {
    "graphml": ("<graphml><graph>%s</graph></graphml>", '<node id="v{0}" name="x{0}"/>', "\n"),
    "gml": ("graph [ %s ]", 'node [ id {0} label "v{0}" ]', "\n"),
    "dot": ("graph { subgraph { %s } }", "v{0}", "\n"),
    "json": ('{"nodes": [%s], "links": []}', '{{"id": "v{0}", "name": "x{0}"}}', ",\n"),
}


@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.parametrize(("limit", "status"), [(50, 1), (160, 0)])
def test_document_is_read_within_the_limit_or_refused(name, limit, status, tmp_path):
    frame, node, between = DOCUMENTS[name]
    (tmp_path / "g").write_text(frame % between.join(map(node.format, range(400_000))))
    done, peak = peak_of("cc", "g", "--threads", 2, "--memory-limit", f"{limit}M", cwd=tmp_path)
    assert (done, peak < limit << 20) == (status, True)


@pytest.mark.parametrize("name", DOCUMENTS)
def test_attributes_are_written_within_the_limit(name, tmp_path):
    numbers = range(200_000)
    (tmp_path / "g.el").write_text("".join(f"{n} {n + 1}\n" for n in numbers))
    (tmp_path / "r.csv").write_text("id,score\n" + "".join(f"{n},{n / 7}\n" for n in numbers))
    words = f"convert g.el --attach r.csv -o g.{name} --threads 2 --memory-limit 70M".split()
    status, peak = peak_of(*words, cwd=tmp_path)
    assert (status, peak < 70 << 20) == (0, True)
