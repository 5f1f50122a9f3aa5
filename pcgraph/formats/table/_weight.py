"""Find the column that holds a table's weights."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.formats.table import _vocabulary as known
from pcgraph.formats.table._cells import is_missing, is_number
from pcgraph.formats.table._names import bare, role_of, says, says_id, words_of
from pcgraph.formats.table._profile import Sample

_MOST_LISTED = 8
_CELLS_JUDGED = 100
_REVERSE = ("reverse", "rev")


class Weight(NamedTuple):
    column: int | None = None
    guess: str | None = None  # A warning for a job that wants weights.
    problem: str | None = None  # Why none could be chosen.


def find_weight(sample: Sample, ends: Collection[int]) -> Weight:
    if not sample.is_named:
        return _by_position(sample, ends)
    others = [c for c in range(sample.width) if c not in ends and c not in sample.index]
    named = [column for column in others if sample.roles[column] == "weight"]
    named = [column for column in named if sample.names[column].lower() == "weight"] or named
    if len(named) == 1:
        return Weight(named[0])
    numeric = named or _numeric_columns(sample, others)
    if len(numeric) > 1 and not named:
        numeric = [column for column in numeric if _may_measure(sample, column)] or numeric
    if len(numeric) > 1 and all(sample[column].says_id for column in numeric):
        numeric = []
    if len(numeric) > 1:
        listed = ", ".join(map(sample.title, numeric[:_MOST_LISTED]))
        likeliest = max(numeric, key=lambda column: _claim_of_name(sample[column].words))
        choice = option("weight_column", sample.spelled(likeliest))
        return Weight(problem=f"any of {listed} could be the weight. Choose one, as with {choice}")
    if not numeric:
        return Weight(guess=_unread_amount(sample, others))
    [column] = numeric
    if any(_claim_of_name(sample[column].words)):
        return Weight(column)  # Such as `length_m`.
    return Weight(
        column,
        f"{sample.title(column)} is the only other numeric column that could be the weight, so it "
        f"was taken as that. If it is, pass {option('weight_column', sample.spelled(column))}.",
    )


def find_reverse(sample: Sample, weight: int | None) -> int | None:
    """Return the column that is pgRouting's `reverse_cost` to this `cost`."""
    if weight is None or not sample.is_named:
        return None
    wanted = {prefix + bare(sample.names[weight]) for prefix in _REVERSE}
    reverses = (c for c, name in enumerate(sample.names) if name[:3].lower() == "rev")
    return next((column for column in reverses if bare(sample.names[column]) in wanted), None)


def _by_position(sample: Sample, ends: Collection[int]) -> Weight:
    """The weight follows the ends. After the first two, even a word is a weight gone wrong."""
    column = max(ends) + 1
    if column >= sample.width or column in sample.index:
        return Weight()
    is_there = any(sample[column].cells) if column == 2 else sample.holds_numbers(column)
    return Weight(column if is_there else None)


def _numeric_columns(sample: Sample, columns: list[int]) -> list[int]:
    """List enough of them to show that there is a choice."""
    numeric = []
    for column in columns:
        # Only in the first column does a missing name mean an index.
        is_index = sample.roles[column] == "index" and (sample.names[column] or column == 0)
        is_reverse = sample.names[column].lower().startswith("reverse")
        if is_index or is_reverse or not sample.holds_numbers(column):
            continue
        if column or not sample[column].counts_rows:
            numeric.append(column)
            if len(numeric) == 4 * _MOST_LISTED:
                break
    return numeric


def _claim_of_name(words: Sequence[str]) -> tuple[bool, bool]:
    """Return whether a name has a word for a weight, and whether one for any amount."""
    says_weight = any(len(word) > 1 and role_of(word) == "weight" for word in words)
    return says_weight, not known.AMOUNTS.isdisjoint(words)


def _unread_amount(sample: Sample, columns: list[int]) -> str | None:
    """A column of `$3.50`, of `10 km`, or of numbers and one `tbd`, was meant as the weight."""
    for column in columns[: 4 * _MOST_LISTED]:
        words = words_of(sample.names[column])
        if says_id(words) or not (any(_claim_of_name(words)) or len(columns) == 1):
            continue
        cells = [cell for cell in sample[column].cells[:_CELLS_JUDGED] if not is_missing(cell)]
        odd = [cell for cell in cells if not is_number(cell)]
        has_digits = any(map(str.isdigit, "".join(cells)))
        if odd and (has_digits if any(_claim_of_name(words)) else 10 * len(odd) <= len(cells)):
            return (
                f"{sample.title(column)} was not taken as the weight, because {quote(odd[0])} is "
                "not a plain number, so each edge counts as 1. To insist on the column, "
                f"pass {option('weight_column', sample.spelled(column))}."
            )
    return None


def _may_measure(sample: Sample, column: int) -> bool:
    words = words_of(sample.names[column])
    is_instant = says(words, known.TIMES - {"duration", "time"}) or sample[column].holds_unix_times
    if says_id(words) or is_instant or says(words, known.COORDINATES | known.ATTRIBUTES):
        return False
    is_flag = words[:1] in (("is",), ("has",)) and sample[column].values <= {"0", "1"}
    return not is_flag
