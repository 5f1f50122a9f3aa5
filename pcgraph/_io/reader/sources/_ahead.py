"""Unpacking takes longer than parsing, so idle cores start on the parts that come next."""

import contextlib
import os
from collections.abc import Iterable
from functools import cached_property
from itertools import islice

from pcgraph._io.reader.sources._open import open_text
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import InputError
from pcgraph.core._memory import available_memory
from pcgraph.core._paths import COMPRESSED

_MOST_BYTES, _LEAST_BYTES = 256 << 20, 16 << 20  # For all the parts that wait, and for each.


class OpenedAhead(dict[str, Text]):
    """Compressed files that are being unpacked, by path."""

    def __init__(self, spare_threads: int) -> None:
        self._spare_threads = spare_threads

    @cached_property
    def _room(self) -> int:
        return min(_MOST_BYTES, (available_memory() or _MOST_BYTES) // 16)

    def start_on(self, paths: Iterable[str], encoding: str | None) -> None:
        if not (paths := list(islice(paths, self._spare_threads))):
            return
        count = min(self._spare_threads, self._room // _LEAST_BYTES)
        for path in paths[:count]:
            if path.endswith(COMPRESSED) and path not in self and os.path.isfile(path):
                with contextlib.suppress(OSError, InputError):  # It fails again in its turn.
                    self[path] = open_text(path, encoding, None, self._room // count)
