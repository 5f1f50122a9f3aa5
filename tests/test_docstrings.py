"""Whatever is public has a NumPy-style docstring, with an example that tests/test_docs.py runs."""

import dataclasses
import inspect
import re
from functools import cached_property
from types import FunctionType

import pytest

import pcgraph


def public_things():
    """Map each public function, class, method and property to its name."""
    found = {}
    pending = [(f"pcgraph.{name}", getattr(pcgraph, name)) for name in pcgraph.__all__]
    for name, thing in pending:
        if inspect.ismodule(thing):
            pending += [(f"{name}.{each}", getattr(thing, each)) for each in thing.__all__]
            continue
        found.setdefault(thing, name)
        for member, value in inspect.getmembers_static(thing) if inspect.isclass(thing) else ():
            function = getattr(value, "__func__", value)
            if member[0] != "_" and isinstance(function, FunctionType | property | cached_property):
                found.setdefault(function, f"{name}.{member}")
    return found


def sections(docstring):
    parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", docstring)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def names_in(section):
    """List what a section's entries describe: `src, dst : array_like` has two names."""
    entries = re.findall(r"(?m)^(\S[^:\n]*?)(?: :.*)?$", section)
    return {name.strip(" *\\") for entry in entries for name in entry.split(",")}


def faults(thing):
    docstring = inspect.getdoc(thing) or ""
    if not re.fullmatch(r".+\.", docstring.partition("\n\n")[0]):
        yield "needs a summary of one line"
    if isinstance(thing, property | cached_property):
        return
    parts = sections(docstring)
    if ">>> " not in parts.get("Examples", ""):
        yield "needs Examples"
    if inspect.isclass(thing):
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        fields = {*(field.name for field in fields), *getattr(thing, "_fields", ())}
        described = names_in(parts.get("Attributes", "")) | names_in(parts.get("Parameters", ""))
        if missing := {name for name in fields - described if name[0] != "_"}:
            yield f"needs Attributes for {sorted(missing)}"
        return
    signature = inspect.signature(thing)
    parameters = {name for name in signature.parameters if name[0] != "_"} - {"self", "cls"}
    if wrong := parameters ^ names_in(parts.get("Parameters", "")):
        yield f"its Parameters and its signature disagree on {sorted(wrong)}"
    if signature.return_annotation not in (None, "None") and not {"Returns", "Yields"} & set(parts):
        yield "needs Returns"
    reads = "ReadOptions" in str(signature)
    if reads and ":ref:`reading-options`" not in docstring:
        yield "needs a link to :ref:`reading-options`"


THINGS = public_things()


@pytest.mark.parametrize("thing", THINGS, ids=THINGS.values())
def test_a_public_name_is_documented(thing):
    assert list(faults(thing)) == []


def test_methods_and_packages_are_reached_and_a_poor_docstring_fails():
    assert {"pcgraph.Graph.from_edges", "pcgraph.life.run"} <= set(THINGS.values())

    def poor(graph, *, threads) -> int:
        """Count.

        Parameters
        ----------
        graph, seed : object
        """

    assert list(faults(poor)) == [
        "needs Examples",
        "its Parameters and its signature disagree on ['seed', 'threads']",
        "needs Returns",
    ]
