"""Say how the values of a table's columns relate: whether they recur, or describe each other."""

from collections.abc import Sequence

from pcgraph.formats.table._profile import Pair, Sample

FEW_ROWS = 10  # In fewer, integers that recur show nothing.
_LONG_NUMBER = 6  # Digits. Ports, postal codes and round sums of money have fewer.


def recurs(sample: Sample, pair: Pair) -> bool:
    """Whether more values are on both sides than chance would put there."""
    first, second = (sample[column] for column in pair)
    shared, is_small = sample.shared(pair), len(first.cells) < FEW_ROWS
    if not shared or first.cells == second.cells:
        return False
    if not (first.holds_numbers and second.holds_numbers):
        return is_small or (shared > 1 and not (first.is_few and second.is_few))
    if first.is_few or second.is_few:
        return False
    are_long = min(map(len, first.values & second.values)) > 3
    return are_long or 5 * shared >= max(len(first.values), len(second.values))


def surely_recurs(sample: Sample, pair: Pair) -> bool:
    """Whether both columns draw on one set of ids: words, or numbers too long to be counts."""
    first, second = (sample[column] for column in pair)
    if first.fault or second.fault or first.doubt or second.doubt or not recurs(sample, pair):
        return False
    if first.content != second.content or first.counts_rows or second.counts_rows:
        return False
    return not first.holds_numbers or min(map(len, first.values & second.values)) >= _LONG_NUMBER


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


def distinct_graphs(sample: Sample, pairs: Sequence[Pair]) -> list[Pair]:
    return [pairs[0], *(pair for pair in pairs[1:8] if not describes(sample, pair, pairs[0]))]
