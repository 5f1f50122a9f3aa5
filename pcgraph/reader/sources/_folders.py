"""Turn a folder or a pattern into the files of a graph."""

import contextlib
import errno
import glob
import os
import stat
from typing import IO

from pcgraph.reader.sources._bundle import HEAD_BYTES, Bundle, Container
from pcgraph.reader.sources._members import choose, take_all
from pcgraph.reader.sources._streams import Blocks, read_blocks


def folder_bundle(path: str, asked: str | None) -> Bundle:
    folder = _Folder(path, path)
    folder.walk("")
    return choose(folder, asked)


def pattern_bundle(pattern: str) -> Bundle:
    root, rest = split_pattern(pattern)
    folder = _Folder(pattern, root)
    for name in sorted(set(glob.glob(rest, root_dir=root or None, recursive=True))):
        if os.path.isdir(folder.file(name)):
            if "**" not in rest.split("/")[-1]:  # Which matches all that is in it, too.
                folder.walk(name)
        else:
            folder.enter(name)
    if not folder.sizes:
        raise FileNotFoundError(errno.ENOENT, "No file has this name or matches it", pattern)
    return take_all(folder, list(folder.sizes))


def split_pattern(pattern: str) -> tuple[str, str]:
    """Return the folders before the first wildcard, and the rest."""
    first = min(position for mark in "*?[" if (position := pattern.find(mark)) >= 0)
    cut = pattern.rfind("/", 0, first) + 1
    return pattern[:cut], pattern[cut:]


class _Folder(Container):
    def __init__(self, name: str, root: str) -> None:
        super().__init__(name)
        self._root = root

    def walk(self, inside: str, above: tuple[str, ...] = ()) -> None:
        """List the files at any depth. A link to a folder is followed only if it is a partition."""
        if (real := os.path.realpath(self.file(inside))) in above:
            return
        with os.scandir(real if not inside else self.file(inside)) as entries:
            found = sorted((x.name, x.is_dir(follow_symlinks="=" in x.name)) for x in entries)
        for name, is_folder in found:
            if is_folder:
                self.walk(os.path.join(inside, name), (*above, real))
            else:
                self.enter(os.path.join(inside, name))

    def enter(self, name: str) -> None:
        size = 1  # A broken link is listed as a file that has content, so that it is missed.
        with contextlib.suppress(OSError):
            status = os.stat(self.file(name))
            if not stat.S_ISREG(status.st_mode):
                return self.specials.append(name)
            size = status.st_size
        if name not in self.sizes:
            self.add(name, size)

    def file(self, name: str) -> str:
        return os.path.join(self._root, name)

    def seekable(self, name: str) -> IO[bytes]:
        return open(self.file(name), "rb")

    def blocks_of(self, name: str) -> Blocks:
        return read_blocks(self.seekable(name), close=True)

    def head_of(self, name: str) -> bytes:
        with self.seekable(name) as file:
            return file.read(HEAD_BYTES)

    def pattern_for(self, wildcards: str) -> str:
        return os.path.join(glob.escape(self._root), wildcards)
