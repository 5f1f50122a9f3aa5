"""Give ids that are bytes or UUIDs a spelling, since an id is an integer or text."""

import numpy as np

from pcgraph.core._types import Array, Flags
from pcgraph.ids._texts import PADDING, TextIds

_HEX = np.frombuffer(bytes(range(256)).hex().encode(), np.uint16)
_PREFIX = np.frombuffer(b"0x", np.uint16)[0]
_DASHES = (8, 12, 16, 20)


def uuid_texts(raw: Array) -> TextIds:
    """Spell each 16 bytes in the usual 36 characters."""
    digits = _HEX[raw].view(np.uint8).reshape(-1, 32)
    spelled = np.insert(digits, _DASHES, ord("-"), axis=1)
    return TextIds(36 * np.arange(len(digits) + 1), np.pad(spelled.ravel(), (0, PADDING)))


def binary_texts(ids: TextIds) -> TextIds:
    """Keep the ids that are UTF-8 with no control characters, and spell the others as `0x1f...`."""
    data, offsets = ids.data, ids.offsets.astype(np.int64) - ids.offsets[0]
    is_binary = _any_in_each((data < 0x20) | (data > 0xF4), offsets)
    for row in np.flatnonzero(_any_in_each(data >= 0x80, offsets) & ~is_binary).tolist():
        try:
            ids.bytes_at(row).decode()
        except UnicodeDecodeError:
            is_binary[row] = True
    if not is_binary.any():
        return ids
    digits = np.insert(_HEX[data], offsets[:-1], _PREFIX).view(np.uint8)
    spelled = TextIds(2 * (offsets + np.arange(len(offsets))), np.pad(digits, (0, PADDING)))
    if is_binary.all():
        return spelled
    return TextIds.concatenate([ids, spelled])[np.arange(len(ids)) + len(ids) * is_binary]


def _any_in_each(flags: Flags, offsets: Array) -> Flags:
    found: Flags = np.logical_or.reduceat(np.append(flags, False), offsets[:-1])
    return found & (np.diff(offsets) > 0)
