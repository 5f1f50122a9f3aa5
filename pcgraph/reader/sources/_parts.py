"""The one place where the name of a source becomes its files."""

import os

from pcgraph.reader.sources._bundle import Bundle


def path_of(source: object) -> str | None:
    """Return the source as a path, if it is one. Standard input is not."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) and source != "-" else None


def is_pattern(path: str) -> bool:
    return any(mark in path for mark in "*?[") and not os.path.lexists(path)


def bundle_of(source: object, member: str | None) -> tuple[Bundle, str | None] | None:
    """List a folder or a pattern, and say what is left of `member` for the files.

    Return None for any other source. An archive is known only once it is opened.
    """
    if (path := path_of(source)) is None:
        return None
    if os.path.isdir(path):
        from pcgraph.reader.sources._folders import folder_bundle

        return folder_bundle(path, member), None
    if is_pattern(path):
        from pcgraph.reader.sources._folders import pattern_bundle

        return pattern_bundle(path), member
    return None
