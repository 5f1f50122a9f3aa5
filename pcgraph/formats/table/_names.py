"""The column names that people use."""

import re
from typing import Literal, cast

Role = Literal["source", "target", "weight", "kind", "index"]

_LONGEST_NAME = 100
_WIDEST_HEADER = 1000
_FORM = r"(?:id|nid|name|label|index)"
_SUFFIX = rf"(?:node|vertex|user|page)?{_FORM}?"
_PAIR = r"(?:node|vertex|id|nodeid|user|userid|protein|gene)"
_ROLES: dict[Role, str] = {
    "source": (
        rf"(?:source|src|from|start|origin|sender){_SUFFIX}|{_PAIR}(?:1|a|l|left|from|source|src)"
    ),
    "target": (
        rf"(?:target|tgt|dst|dest|destination|to|end|receiver|recipient){_SUFFIX}"
        rf"|{_PAIR}(?:2|b|r|right|to|target|dst)"
    ),
    "weight": (
        r"(?:edge|combined|match)?(?:weight|cost|length|distance|score|similarity|probability)s?"
        r"|w|wt|dist|value|strength|capacity"
    ),
    "kind": r"type",
    "index": r"|unnamed0|index|(?:edge)?id",
}
# Units, Neo4j's id spaces and types, and punctuation: `Length (km)`, `weight:float`, `node_1`.
_DECORATION = r"[(\[].*[)\]]|:(?:float|double|int|long)$|[\s_.:#%~/'-]"
_NAME = "|".join(f"(?P<{role}>{pattern})" for role, pattern in _ROLES.items())


# The patterns are compiled at first use, so that a file of numbers never pays for them.
def role_of(name: bytes) -> Role | None:
    if name[:1].isdigit() or len(name) > _LONGEST_NAME:
        return None
    match = re.fullmatch(_NAME, _bare(name))
    return cast("Role", match.lastgroup) if match else None


def names_both_ends(row: list[bytes]) -> bool:
    return len(row) < _WIDEST_HEADER and {"source", "target"} <= set(map(role_of, row))


def are_placeholders(row: list[bytes]) -> bool:
    """Whether these are what polars, DuckDB or Spark call columns that nobody has named."""
    return all(re.fullmatch(rb"(?i)(?:column_?|_c)\d+", name) for name in row)


def fitness_as_ends(source: bytes, target: bytes) -> tuple[bool, bool]:
    """Rank a pair of names: `source_id` goes with `target_id`, and `start` may be a time."""
    words = _bare(source), _bare(target)
    forms = [re.findall(rf"{_FORM}$", word) for word in words]
    return forms[0] == forms[1], not {"start", "end"} & set(words)


def _bare(name: bytes) -> str:
    return re.sub(_DECORATION, "", name.decode("latin-1").lower())
