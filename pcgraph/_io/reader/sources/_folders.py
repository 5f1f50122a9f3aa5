"""Turn a folder or a pattern into the files of a graph."""

import errno
import fnmatch
import os
import re
import stat
from abc import abstractmethod
from collections.abc import Iterator
from typing import IO, Literal, NamedTuple

from pcgraph._io.reader.sources._bundle import HEAD_BYTES, Bundle, Container
from pcgraph._io.reader.sources._members import choose, take_all
from pcgraph._io.reader.sources._streams import Blocks, read_blocks
from pcgraph.core._text import printable


class Entry(NamedTuple):
    name: str
    kind: Literal["file", "folder", "link to a folder", "special"]
    size: int = 0


def first_wildcard(pattern: str, wildcards: str = "*?[") -> int | None:
    """Return where the first step that has a wildcard starts, if one has."""
    found = re.search(f"[{re.escape(wildcards)}]", pattern)
    return None if found is None else pattern.rfind("/", 0, found.start()) + 1


class Folder(Container):
    """The files under `top`. Unlike glob, it never passes over a folder that it cannot list."""

    def __init__(self, name: str, top: str) -> None:
        super().__init__(name)
        self.top = top

    @abstractmethod
    def entries(self, inside: str, is_deep: bool) -> Iterator[Entry]:
        """List a subfolder. If `is_deep`, the files further down may stand for their folders."""

    def chosen(self, asked: str | None) -> Bundle:
        self._walk("")
        return choose(self, asked)

    def matching(self, pattern: str) -> Bundle:
        """A folder that matches stands for all that is in it, and `**` for any depth of folders."""
        self._match("", [step for step in pattern.split("/") if step not in ("", ".")])
        if not self.sizes:
            raise FileNotFoundError(errno.ENOENT, "No such file, and none matches", self.name)
        return take_all(self, list(self.sizes))

    def advice(self, wildcards: str) -> str:
        pattern = os.path.join(re.sub(r"[*?[]", r"[\g<0>]", self.top), wildcards)
        return f"the pattern '{printable(pattern)}'"

    def _walk(self, inside: str) -> None:
        for entry in sorted(self.entries(inside, is_deep=True)):
            # Any other link, such as `latest`, is likely to lead to files that are listed anyway.
            if entry.kind != "link to a folder" or "=" in entry.name:
                self._enter(f"{inside}/{entry.name}" if inside else entry.name, entry)

    def _enter(self, name: str, entry: Entry) -> None:
        if entry.kind == "special":
            self.specials.append(name)
        elif entry.kind != "file":
            self._walk(name)
        elif name not in self.sizes:
            self.add(name, entry.size)

    def _match(self, inside: str, steps: list[str]) -> None:
        step, *rest = steps
        if step == "**" and rest:
            self._match(inside, rest)
        for entry in sorted(self.entries(inside, is_deep=False)):
            name, is_hidden = os.path.join(inside, entry.name), entry.name[0] == "." != step[0]
            if is_hidden or not fnmatch.fnmatchcase(entry.name, step):
                continue
            if not rest:
                self._enter(name, entry)
            elif entry.kind == "folder" or (entry.kind == "link to a folder" and step != "**"):
                self._match(name, steps if step == "**" else rest)


class LocalFolder(Folder):
    def entries(self, inside: str, is_deep: bool) -> Iterator[Entry]:
        folder = self.file(inside) or os.curdir
        with os.scandir(folder) as found:
            for each in found:
                try:
                    status = each.stat()
                except OSError:  # A broken link counts as a filled file, so that it is missed.
                    yield Entry(each.name, "file", 1)
                    continue
                if not stat.S_ISDIR(status.st_mode):
                    is_file = stat.S_ISREG(status.st_mode)
                    yield Entry(each.name, "file" if is_file else "special", status.st_size)
                elif not each.is_symlink():
                    yield Entry(each.name, "folder")
                elif not f"{os.path.realpath(folder)}/".startswith(f"{os.path.realpath(each)}/"):
                    yield Entry(each.name, "link to a folder")

    def file(self, name: str) -> str:
        return os.path.join(self.top, name)

    def seekable(self, name: str) -> IO[bytes]:
        return open(self.file(name), "rb")

    def blocks_of(self, name: str) -> Blocks:
        return read_blocks(self.seekable(name), close=True)

    def head_of(self, name: str) -> bytes:
        with self.seekable(name) as file:
            return file.read(HEAD_BYTES)
