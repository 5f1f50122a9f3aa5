"""Find the graph in a folder."""

import os

from pcgraph.core._errors import GraphFormatError
from pcgraph.reader.sources import _members
from pcgraph.reader.sources._bundle import Bundle


def folder_bundle(folder: str, names: list[str], asked: str | None) -> Bundle:
    def head_of(name: str) -> bytes:
        with open(os.path.join(folder, name), "rb") as file:
            return file.read(_members.HEAD_BYTES)

    choice = _members.choose(names, head_of, asked, folder)
    vertices = None if choice.vertices is None else os.path.join(folder, choice.vertices)
    return Bundle([os.path.join(folder, x) for x in choice.parts], vertices, choice.is_undirected)


def files_in(folder: str) -> list[str]:
    """List the plain files at any depth, in order. Links to folders are not followed."""
    names: list[str] = []

    def fail(error: OSError) -> None:
        raise error

    for parent, _, files in os.walk(folder, onerror=fail):
        paths = (os.path.join(parent, file) for file in files)
        names += (os.path.relpath(path, folder) for path in paths if os.path.isfile(path))
        if len(names) > _members.MOST_MEMBERS:
            reason = f"it holds more than the limit of {_members.MOST_MEMBERS:,} files"
            raise GraphFormatError(reason, folder)
    return sorted(names)
