"""What the two fuzz targets have in common. scripts/fuzz and the tests both run them.

Each reads its bytes twice: whole, on one thread, with the portable kernel; and in tiny windows and
chunks, with the best kernel. The readings must agree, and may raise only our own errors.
An input's first byte picks a parser, its second the options, its third the cuts.
"""

import functools
import warnings
from collections import Counter
from typing import NamedTuple

import numpy as np
import pytest

import pcgraph
from pcgraph._io.reader import _feed
from pcgraph._io.reader.sources._text import StreamedText
from pcgraph._io.reader.tokenizer._tokens import PADDING
from pcgraph.core import _memory
from pcgraph.core._errors import InputError, UsageError
from pcgraph.core._simd import available_kernels

MEMORY_CAP = 32 << 20
PREFIX = 3
BEST_KERNEL = available_kernels()[-1]
# What mutations splice in.
FRAGMENTS = [
    *(bytes([byte]) for byte in b'\n\n\r \t,;""#%*{}[]<>\\|:\'-.e019\0\xff'),
    *b"\r\n // :: \xc2\xa0 \xef\xbb\xbf nan NA 1e5 99999999 4294967296".split(b" "),
    *rb"18446744073709551616 null \u00e9 \ud83d \U0001F600 _:b ^^ @en 1,200 ``` -> --".split(),
    *b'<graph> </graph> <![CDATA[ &#38; <!DOCTYPE subgraph "links" "nodes" data: labels'.split(),
]

# How many inputs were "checked" to the end, and how many were "skipped" for lack of memory.
counts = Counter()


class Refusal(NamedTuple):
    """One of our own errors."""

    reason: str
    line: int | None


def counted(check):
    """Make a target of `check(patch, choice, options, cuts, data)`.

    A header may claim more than the cap allows. That is no fault, but it proves nothing either.
    """

    @functools.wraps(check)
    def target(fuzzed):
        if len(fuzzed) < PREFIX:
            return
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(_memory, "available_memory", lambda: MEMORY_CAP)
            try:
                check(patch, *fuzzed[:PREFIX], fuzzed[PREFIX:])
            except MemoryError:
                counts["skipped"] += 1
            else:
                counts["checked"] += 1

    return target


def keep_whole(patch, window_bytes):
    patch.setenv("PCGRAPH_SIMD", "portable")
    patch.setattr(StreamedText, "window_bytes", window_bytes)  # ASan is slow to give megabytes.
    patch.setattr(_feed, "CHUNK_BYTES", window_bytes)


def cut_finely(patch, cuts, size):
    """Return the number of threads to read with."""
    patch.setenv("PCGRAPH_SIMD", BEST_KERNEL)
    patch.setattr(StreamedText, "window_bytes", max(4 << (cuts >> 4), size // 4))
    patch.setattr(_feed, "CHUNK_BYTES", 1 << (cuts & 15))
    return 3 if size % 32 == 0 else 1  # Waking threads costs far more than the reading does.


def tight_view(text, size, view=StreamedText.view):
    """Copy the view to a block with only the promised padding, so that ASan sees any overrun."""
    roomy = view(text, size)
    block = np.frombuffer(bytes(roomy) + b"7" * PADDING, np.uint8).copy().data
    return block[: len(roomy)]


def outcome(read, *arguments):
    """Return what was read, or a `Refusal`; and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        warnings.simplefilter("always", pcgraph.GraphWarning)
        try:
            return read(*arguments), sorted(str(warning.message) for warning in caught)
        except pcgraph.GraphFormatError as error:
            return Refusal(error.reason, error.line), []
        except (InputError, UsageError) as error:
            return Refusal(str(error), None), []


def spelled_edges(names, src, dst, weights):
    """Return the edges as tuples of texts, in order."""
    columns = [[names[vertex] for vertex in ends.tolist()] for ends in (src, dst)]
    if weights is not None:
        columns.append(map(repr, weights.tolist()))
    return list(zip(*columns, strict=True))


def assert_same(first, second):
    assert first == second, f"\n{first!r:.600}\n{second!r:.600}"
