"""Tables are read as release 0.2.0 read them, and what it read in silence is read in silence.

`record.jsonl` holds what `reading` gave under that release, for each small table of its tests and
each public one. It is never changed. A deliberate difference is listed here.
"""

import hashlib
import json
import warnings
from pathlib import Path

import pytest

import pcgraph
from support import edges_of

# By how each starts, or by its name. All of them had a warning.
CHANGED = {
    "scanner_addr,host_addr,host_port,": "a port is a code, and no weight",
    "Id,PostTypeId,ParentId": "an id is no weight",
    '{"edge": {"x": 1, "y": 2}, "z": 0}': "a constant is no weight",
    "ACTIONID,USERID,TARGETID": "the first column only numbers the rows",
    "published/tables/routes_by_id.dat": "an airline's code and its number are no edge",
}


def reading(path, options):
    """Return a digest of the graph, or None if it is refused, and what the user is told."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            graph = pcgraph.read_graph(path, threads=1, **options)
        except ValueError as error:
            return None, [str(error).replace(str(path), "FILE")]
    said = [str(warning.message).replace(str(path), "FILE") for warning in caught]
    facts = graph.ids.tolist(), graph.directed, sorted(edges_of(graph, graph.weighted), key=str)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12], said


def entries(kind):
    lines = Path(__file__).with_name("record.jsonl").read_text().splitlines()
    return [entry for entry in map(json.loads, lines) if kind in entry]


def is_as_recorded(entry, path):
    digest, said = reading(path, entry["options"])
    return digest == entry["graph"] and bool(said) == bool(entry["said"])


def test_small_tables_are_read_as_recorded(tmp_path):
    differing = set()
    for entry in entries("text"):
        path = tmp_path / f"g{entry['extension']}"
        path.write_bytes(entry["text"].encode("latin-1"))
        if not is_as_recorded(entry, path):
            assert entry["said"], entry["text"]
            differing.add(next((x for x in CHANGED if entry["text"].startswith(x)), entry["text"]))
    assert differing == {start for start in CHANGED if not start.startswith("published/")}


@pytest.mark.parametrize("entry", entries("public"), ids=lambda entry: entry["public"])
def test_public_tables_are_read_as_recorded(entry, public_data):
    assert is_as_recorded(entry, public_data / entry["public"]) != (entry["public"] in CHANGED)
