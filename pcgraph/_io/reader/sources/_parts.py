"""The one place where the name of a source becomes its files."""

import errno
import os
from typing import Any

from pcgraph._io.reader.sources._bundle import Bundle, Part
from pcgraph.core._errors import InputError
from pcgraph.core._text import count_of
from pcgraph.core._urls import Url, resolved


def path_of(source: object) -> str | None:
    """Return the source as a path or a `Url`, if it is one. Standard input is not."""
    return resolved(source) if isinstance(source, str | os.PathLike) and source != "-" else None


def bundle_of(source: object, member: str | None) -> tuple[Bundle, str | None] | None:
    """List a folder, a pattern or a URL, and say what is left of `member` for the files.

    Return None for any other source. An archive is known only once it is opened.
    """
    if (path := path_of(source)) is None:
        return None
    if isinstance(path, Url):
        from pcgraph._io.reader.sources._remote import url_bundle

        return url_bundle(path, member)
    if not (os.path.isdir(path) or _is_pattern(path)):
        is_file_url = isinstance(source, str) and source != path
        return (Bundle([Part(path)]), member) if is_file_url else None
    from pcgraph._io.reader.sources._folders import LocalFolder, first_wildcard

    if os.path.isdir(path):
        return LocalFolder(path, path).chosen(member), None
    cut = first_wildcard(path)
    return LocalFolder(path, path[:cut]).matching(path[cut:]), member


def files_of(source: Any) -> list[Any]:
    """Return the files of a table that comes beside the graph, such as a list of vertices."""
    found = bundle_of(source, None)
    return [source] if found is None else [part.file for part in found[0].parts]


def located(source: Any) -> Any:
    """Return the one file that a URL or a pattern names. Any other source is returned as it is."""
    if (path := path_of(source)) is None:
        return source
    if os.path.isdir(path):
        raise OSError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    if len(files := files_of(source)) > 1:
        raise InputError(f"{path} names {count_of(len(files), 'file')}, where one is needed")
    return files[0]


def can_read_twice(source: object) -> bool:
    if (path := path_of(source)) is None:
        return False
    return isinstance(path, Url) or os.path.isfile(path) or os.path.isdir(path) or _is_pattern(path)


def _is_pattern(path: str) -> bool:
    return any(mark in path for mark in "*?[") and not os.path.lexists(path)
