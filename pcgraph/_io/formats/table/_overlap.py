"""Say how the values of a table's columns relate: whether they recur, or describe each other."""

from pcgraph._io.formats.table import _vocabulary as known
from pcgraph._io.formats.table._names import is_relation, nouns_of
from pcgraph._io.formats.table._sample import Pair, Profile, Sample

_FEW_ROWS = 10  # In fewer, integers that recur show nothing.
_LONG_NUMBER = 6  # Digits. Ports, postal codes and round sums of money have fewer.
_BEYOND_CHANCE = 4  # Times the overlap of numbers that are drawn evenly from their ranges.


def recurs(sample: Sample, pair: Pair) -> bool:
    """Whether more values are on both sides than chance would put there."""
    first, second = (sample[column] for column in pair)
    shared, is_small = sample.shared(pair), len(first.cells) < _FEW_ROWS
    if not shared or first.cells == second.cells:
        return False
    if not (first.holds_numbers and second.holds_numbers):
        return (is_small and first.content == second.content) or (
            shared > 1 and not (first.is_few and second.is_few)
        )
    if first.is_few or second.is_few:
        return False
    are_long = min(map(len, first.values & second.values)) > 3
    if 5 * shared >= max(len(first.values), len(second.values)):
        return shared > 1 + (first.content == "integers" and not sample.is_named) or not is_small
    numbers = first.numbers + second.numbers
    span = max(numbers, default=0) - min(numbers, default=0) + 1
    by_chance = len(first.values) * len(second.values) / span
    return are_long and shared > 2 + _BEYOND_CHANCE * by_chance


def surely_recurs(sample: Sample, pair: Pair) -> bool:
    """Whether both columns draw on one set of ids: words, or numbers too long to be counts."""
    first, second = (sample[column] for column in pair)
    if first.fault or second.fault or first.doubt or second.doubt or not recurs(sample, pair):
        return False
    if first.content != second.content or first.counts_rows or second.counts_rows:
        return False
    return not first.holds_numbers or min(map(len, first.values & second.values)) >= _LONG_NUMBER


def refers_to_key(sample: Sample, pair: Pair) -> bool:
    """As `parent_id` does to `id`, or `manager` to `employee`."""
    for key, reference in (pair, pair[::-1]):
        column, words = sample[key], sample[reference].words
        if column.is_key and is_relation(words) and not is_relation(column.words):
            rest = tuple(word for word in words if word not in known.RELATIONS)
            # Row numbers overlap any column of small integers, so overlap proves nothing there.
            is_chance = column.counts_rows and sample.roles[reference] in ("source", "target")
            return (column.says_id and column.words == rest) or (
                not is_chance and sample.shared(pair) > 0
            )
        if sample.is_named and column.is_key and _looks_back(column, sample[reference]):
            return True
    return False


def _looks_back(key: Profile, reference: Profile) -> bool:
    """Whether every row names the key of an earlier one, as a pedigree's do."""
    if len(key.cells) < _FEW_ROWS or reference.is_few or reference.fault or not key.name:
        return False
    row_of = {cell: row for row, cell in enumerate(key.cells)}
    rows = [(row_of.get(cell, -1), row) for row, cell in enumerate(reference.cells[1:], 1)]
    return all(x < row for x, row in rows) and 2 * sum(x >= 0 for x, _ in rows) > len(rows)


def flank_a_relation(sample: Sample, pair: Pair) -> bool:
    """As in `head relation tail`. A knowledge graph may have hundreds of relations."""
    if pair[1] != pair[0] + 2:
        return False
    between, most = sample[pair[0] + 1], max(len(sample[end].values) for end in pair)
    repeats = len(between.cells) >= max(4, 2 * len(between.values))
    least = min(len(sample[end].values) for end in pair)
    are_words = not sample.is_named and {sample[end].content for end in pair} == {"text"}
    room = 0.8 * most if recurs(sample, pair) else least / 4 * are_words
    return between.content == "text" and repeats and len(between.values) <= room


def are_mostly_loops(first: Profile, second: Profile) -> bool:
    loops = sum(map(str.__eq__, first.cells, second.cells))
    return len(first.cells) >= _FEW_ROWS and loops > 0.9 * len(first.cells)


def are_one_to_one(first: Profile, second: Profile) -> bool:
    """As `user_id` and `user_name` are, or an airline's code and its number."""
    if nouns_of(first.words) and nouns_of(first.words) == nouns_of(second.words):
        return first.words != second.words
    fewer, more = sorted((len(first.values), len(second.values)))
    # Values that never repeat prove nothing, unless they are a thing's number and its name.
    is_label = first.holds_numbers != second.holds_numbers and first.says_id != second.says_id
    is_label &= not {*nouns_of(first.words)}.isdisjoint(nouns_of(second.words))
    if not (fewer > 1 and more <= 1.2 * fewer and (is_label or more <= len(first.cells) // 2)):
        return False
    return len(set(zip(first.cells, second.cells, strict=True))) <= 1.05 * more


def describes(sample: Sample, pair: Pair, ends: Pair) -> bool:
    """Whether each vertex of `ends` has one value in `pair`, as a station has a name and a city."""
    ids = sample[ends[0]].cells + sample[ends[1]].cells
    for first, second in (pair, pair[::-1]):
        described = zip(ids, sample[first].cells + sample[second].cells, strict=True)
        seen = {(vertex, value) for vertex, value in described if vertex and value}
        # A few slips, such as a station that was renamed, change nothing.
        if len(seen) <= 1.05 * len({vertex for vertex, _ in seen}):
            return True
    return False
