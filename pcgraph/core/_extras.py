"""Import optional libraries, or say how to install them."""

import importlib
import sys
from typing import Any

from pcgraph.core._errors import MissingExtraError
from pcgraph.core._memory import format_bytes, free_address_space

# With less address space than this, the library may fail to load, or end the process later.
_ROOM = {"pyarrow": 400 << 20}


def import_extra(module: str, extra: str, purpose: str) -> Any:
    library = module.partition(".")[0]
    room = None if library in sys.modules else free_address_space()
    if room is not None and room < _ROOM.get(library, 0):
        raise MemoryError(
            f"{purpose} needs {library}, which takes {format_bytes(_ROOM[library])} of address "
            f"space, and ulimit leaves {format_bytes(max(room, 0))}"
        )
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {library}. "
            f"Install it from pcgraph's folder with: pip install '.[{extra}]'"
        ) from error
