"""Say what a column's name shows: its role, its words, and the other name that it pairs with."""

import functools
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple, cast

from pcgraph._io.formats.table import _vocabulary as known

Role = Literal["source", "target", "weight", "kind", "index"]

_LONGEST_NAME = 100
_WIDEST_HEADER = 1000
_MOST_PAIRS = 24
_MOST_ALIKE = 4  # Of the columns that claim one end of one pair.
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
# The patterns are compiled at first use, so that a file of numbers never pays for them.
_ROLE = "|".join(f"(?P<{role}>{pattern})" for role, pattern in _ROLES.items())
_TYPE = r"(?<=.):(?:float|double|int|long|string|token)$"  # As Neo4j and RecBole write it.
# Units, Neo4j's id spaces, types, and punctuation: `Length (km)`, `weight:float`, `node_1`.
_DECORATION = rf"[(\[].*[)\]]|{_TYPE}|[\s_.:#%~/'-]"
_WORD = r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+"
_ID_SPACE = r"(?i).*:(?:START_|END_)?ID\((.+)\)"
_ENDING_IN_ID = ("acid", "grid", "paid", "valid", "fluid", "lipid", "hybrid", "plasmid", "bid")


class NamedPair(NamedTuple):
    """Two columns whose names differ only in a marker."""

    source: int
    target: int
    stem: tuple[str, ...]  # The words that they share.
    markers: tuple[str, str]

    @property
    def ends(self) -> tuple[int, int]:
        return self.source, self.target

    @property
    def is_strong(self) -> bool:
        """Whether the markers are words for an edge's ends, and little else."""
        return min(map(len, self.markers)) > 1 and not _WEAK.intersection(self.markers)


_WEAK = known.SPANS | {"in", "old", "first", "one", "input", "pre", "left", "row", "sub", "prev"}


def role_of(name: str) -> Role | None:
    """Return the role that a name states outright, whatever the other columns are called."""
    if name[:1].isdigit() or len(name) > _LONGEST_NAME:
        return None
    match = re.fullmatch(_ROLE, bare(name))
    return cast("Role", match.lastgroup) if match else None


def names_both_ends(names: Sequence[str]) -> bool:
    return len(names) < _WIDEST_HEADER and {"source", "target"} <= set(map(role_of, names))


def names_ends(names: Sequence[str]) -> bool:
    """Whether two of these surely name ends, alone or as a pair."""
    pairs = named_pairs(names[:_WIDEST_HEADER])
    return names_both_ends(names) or any(pair.is_strong for pair in pairs)


def are_placeholders(names: Sequence[str]) -> bool:
    """Whether these are what polars, DuckDB or Spark call columns that nobody has named."""
    return all(re.fullmatch(r"(?i)(?:column_?|_c)\d+", name) for name in names)


def is_heading(name: str) -> bool:
    """Whether a cell is made of the words that columns are named with, as `user_id` is."""
    words = words_of(name)
    if not words or words[-1].isdecimal() or role_of(name) is not None:
        return bool(role_of(name))
    if len(words) > 1 and words[-1] in known.PREPOSITIONS:
        return words[-2] in known.RELATIONS  # As in `depends_on`.
    is_known = _without_id(words[-1]) in known.HEADINGS or thing_named(words) is not None
    return is_known or words[-1] in known.IDS


def bare(name: str) -> str:
    """Drop the decoration, unless brackets hold the whole name."""
    return re.sub(_DECORATION, "", name.lower()) or re.sub(r"[\W_]", "", name.lower())


@functools.lru_cache(1024)
def words_of(name: str) -> tuple[str, ...]:
    """Split a name by punctuation, case and digits: `Person1Id` is person, 1, id."""
    if len(name) > _LONGEST_NAME:
        return ()
    name = name.partition("(")[0] if id_space_of(name) else re.sub(_TYPE, "", name)
    return tuple(word.lower() for word in re.findall(_WORD, name))


def id_space_of(name: str) -> str | None:
    """Return the `Author` of Neo4j's `:START_ID(Author)`."""
    match = re.fullmatch(_ID_SPACE, name) if name.endswith(")") else None
    return match[1] if match else None


def says_id(words: Sequence[str]) -> bool:
    return any(word in known.IDS or _without_id(word) != word for word in words)


def nouns_of(words: Sequence[str]) -> list[str]:
    """Return the words that say what a column holds: `userid` and `user_name` give user."""
    nouns = (_without_id(word) for word in words if word not in known.IDS)
    return [noun for noun in nouns if noun not in known.FORMS]


def is_relation(words: Sequence[str]) -> bool:
    """Whether a name says that its column holds more of what another holds."""
    return not known.RELATIONS.isdisjoint(nouns_of(words))


def thing_named(words: Sequence[str]) -> int | None:
    """Return the group of things that a name ends with, if it is a known one."""
    for noun in nouns_of(words)[-1:]:
        for number, group in enumerate(known.THINGS):
            if noun in group or noun.removesuffix("s") in group:
                return number
    return None


def says(words: Sequence[str], vocabulary: frozenset[str]) -> bool:
    """Whether a name's last word, markers aside, is one of these, even glued on: `starttime`."""
    last = next((word for word in reversed(words) if not _is_marker(word)), "")
    return last in vocabulary or any(
        last[cut:] in vocabulary and (len(last) - cut > 5 or last[:cut] in _partners())
        for cut in range(2, len(last) - 2)
    )


def all_named_pairs(names: Sequence[str], index: Collection[int]) -> list[NamedPair]:
    """List the pairs that names make in any way, those that say most plainly "ends" first."""
    pairs = named_pairs(names)
    # These columns surely go together, and so with no others.
    whole = [x for x in pairs if min(map(len, x.markers)) > 1 or says_id(x.stem)]
    taken = {column for pair in whole for column in pair.ends}
    pairs += [pair for pair in _loose_pairs(names) if taken.isdisjoint(pair.ends)]
    if len(index) > 1 and not any({*pair.ends} <= {*index} for pair in pairs):
        first, second, *_ = index  # What the rows were grouped by.
        pairs.append(NamedPair(first, second, ("index", "id"), ("1", "2")))
    measures = known.TIMES | known.COORDINATES | known.MEASURES
    pairs = [x for x in pairs if says_id(x.stem) or not says(x.stem, measures) or len(names) < 3]
    pairs.sort(key=lambda x: (not known.GENERIC.issuperset(x.stem), not says_id(x.stem)))
    return pairs[:_MOST_PAIRS]


def named_pairs(names: Sequence[str]) -> list[NamedPair]:
    """List the pairs, leftmost first. `col_1, col_2, col_3` are a series, and so no pair."""
    marked: dict[tuple[str, str], list[tuple[int, tuple[str, ...]]]] = defaultdict(list)
    for column, name in enumerate(names):
        for marker, stem in _readings(words_of(name)):
            marked[marker, "".join(stem)].append((column, stem))
    pairs: dict[frozenset[int], NamedPair] = {}
    for (marker, joined), sources in marked.items():
        for partner, is_directed in _partners().get(marker, {}).items():
            if (_NEXT_IN_SERIES.get(partner), joined) in marked:
                continue
            for source, stem in sources[:_MOST_ALIKE]:
                for target, _ in marked.get((partner, joined), [])[:_MOST_ALIKE]:
                    pair = NamedPair(source, target, stem, (marker, partner))
                    if not is_directed and target < source:
                        pair = NamedPair(target, source, stem, (partner, marker))
                    if source != target:
                        pairs.setdefault(frozenset(pair.ends), pair)
    return sorted(pairs.values(), key=lambda pair: sorted(pair.ends))


def _loose_pairs(names: Sequence[str]) -> list[NamedPair]:
    """List the pairs that agree in nothing but their markers: `source_gene, target_protein`."""
    words = [words_of(name) for name in names]
    roles = [role_of(name) for name in names]

    def claiming(role: Role, markers: frozenset[str]) -> list[int]:
        stated = [column for column, found in enumerate(roles) if found == role]
        hinted = [c for c, each in enumerate(words) if (markers - known.SPANS) & {*each[:1]}]
        return (stated or hinted)[:_MOST_ALIKE]

    pairs = []
    for source in claiming("source", known.SOURCES):
        for target in claiming("target", known.TARGETS):
            both = words[source] + words[target]
            stem = tuple(word for word in both if not _is_marker(word))
            markers = ("start", "end") if known.SPANS & {*both} else ("source", "target")
            pairs.append(NamedPair(source, target, stem, markers))
    return pairs


_NEXT_IN_SERIES = {"1": "2", "2": "3", "b": "c", "y": "z", "two": "three", "second": "third"}


@functools.cache
def _partners() -> dict[str, dict[str, bool]]:
    """Map each marker to those that it goes before, and to whether that gives the direction."""
    partners: dict[str, dict[str, bool]] = {word: {} for word in known.TARGETS}
    partners |= {word: dict.fromkeys(sorted(known.TARGETS), True) for word in known.SOURCES}
    for listed, is_directed in ((known.UNDIRECTED_MARKERS, False), (known.DIRECTED_MARKERS, True)):
        for first, second in (pair.split("/") for pair in listed.split()):
            partners.setdefault(first, {})[second] = is_directed
            partners.setdefault(second, {})
    return partners | {word: {} for word in _NEXT_IN_SERIES.values() if word not in partners}


def _is_marker(word: str) -> bool:
    return len(word) == 1 or word in known.SOURCES or word in known.TARGETS or word in _SIDES


_SIDES = frozenset(("left", "right", "pickup", "dropoff", "old", "new", "in", "out"))


def _readings(words: tuple[str, ...]) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield each way to take a marker out of a name, with the words that are left."""
    markers = _partners()
    for index, word in enumerate(words):
        before, after = words[:index], words[index + 1 :]
        if word in markers:
            yield word, before + after
        elif word.isalpha():  # The marker may be glued on, as in `fromnode` and `genea`.
            for cut in range(1, len(word)):
                head, tail = word[:cut], word[cut:]
                if head in markers and len(tail) > 1:
                    yield head, (*before, tail, *after)
                if tail in markers and len(head) > 1:
                    yield tail, (*before, head, *after)


def _without_id(word: str) -> str:
    is_glued = len(word) > 3 and word.endswith("id") and word not in _ENDING_IN_ID
    return word[:-2] if is_glued else word
