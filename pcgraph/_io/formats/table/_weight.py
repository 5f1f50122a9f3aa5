"""Find the column that holds a table's weights."""

from collections.abc import Sequence

from pcgraph._io.formats._format import Request
from pcgraph._io.formats.table import _vocabulary as known
from pcgraph._io.formats.table._cells import is_missing, is_number
from pcgraph._io.formats.table._names import role_of, says, says_id, words_of
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import Profile, Sample
from pcgraph.core._flags import option
from pcgraph.core._text import quote

_MOST_LISTED = 8
_MOST_WEIGHED = 32
_CELLS_JUDGED = 100


def with_weight(sample: Sample, plan: Plan, request: Request) -> Plan:
    """Take the column that is named as a weight, or else the only one that can be."""
    unused = [column for column in range(sample.width) if column not in plan.used]
    others = [column for column in unused if column not in sample.index]
    named = [c for c in unused if sample.roles[c] == "weight"]
    named = [column for column in named if plan.names[column].lower() == "weight"] or named
    if not (named or sample.is_named):
        return plan._replace(weight=_by_position(sample, max(plan.used) + 1))
    numeric = named or _numeric_columns(sample, others)
    fit = named or [column for column in numeric if _may_measure(sample[column])]
    if len(numeric) > 1 and not named:
        fit = [column for column in fit if not _holds_instants(sample[column])]
    if len(fit) == 1:
        is_guess = not (named or any(_claim_of_name(sample[fit[0]].words)))
        return plan._replace(weight=fit[0], is_weight_guessed=is_guess)
    if fit:
        listed = ", ".join(map(sample.title, fit[:_MOST_LISTED]))
        likeliest = max(fit, key=lambda column: _claim_of_name(sample[column].words))
        choice = option("weight_column", sample.spelled(likeliest))
        problem = f"any of {listed} could be the weight. Choose one, as with {choice}"
        return plan._replace(problem=problem)
    return _without_weight(sample, plan, request, others[:_MOST_WEIGHED], numeric)


def _without_weight(
    sample: Sample, plan: Plan, request: Request, others: list[int], numeric: list[int]
) -> Plan:
    """Say what was passed over, if the job would have used it."""
    for column in others if request.wants_weights else ():
        words, title = words_of(plan.names[column]), sample.title(column)
        is_claimed = any(_claim_of_name(words))
        if says_id(words) or not (is_claimed or len(others) == 1):
            continue
        insist = f"To insist on it, pass {option('weight_column', sample.spelled(column))}"
        if odd := _odd_cell(sample[column], is_claimed):
            reason = (
                f"{title} was not taken as the weight, because {quote(odd)} is not a plain number"
            )
            if request.needs_weights:
                return plan._replace(problem=f"{reason}. Mend that cell, or choose another column")
            return plan.doubting(f"{reason}, so each edge counts as 1. {insist}.")
        if is_claimed and sample[column].content == "nothing":
            is_asked_for = any(condition.column == column for condition in plan.conditions)
            return plan._replace(weight=column) if is_asked_for else plan._replace(spare=column)
    if numeric and request.needs_weights:
        choice = option("weight_column", sample.spelled(numeric[0]))
        reason = f"{sample.title(numeric[0])} holds a constant, a flag, a time or a code"
        return plan._replace(problem=f"weights are needed, and {reason}. To use it, pass {choice}")
    return plan


def _by_position(sample: Sample, column: int) -> int | None:
    """The weight follows the ends. After the first two, even a word is a weight gone wrong."""
    if column >= sample.width or column in sample.index:
        return None
    is_there = any(sample[column].cells) if column == 2 else sample.holds_numbers(column)
    return column if is_there else None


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
            if len(numeric) == _MOST_WEIGHED:
                break
    return numeric


def _claim_of_name(words: Sequence[str]) -> tuple[bool, bool]:
    """Return whether a name has a word for a weight, and whether one for any amount."""
    says_weight = any(len(word) > 1 and role_of(word) == "weight" for word in words)
    return says_weight, not known.AMOUNTS.isdisjoint(words)


def _odd_cell(column: Profile, is_claimed: bool) -> str | None:
    """A column of `$3.50`, of `10 km`, or of numbers and one `tbd`, was meant as the weight."""
    cells = [cell for cell in column.cells[:_CELLS_JUDGED] if not is_missing(cell)]
    odd = [cell for cell in cells if not is_number(cell)]
    has_digits = any(map(str.isdigit, "".join(cells)))
    is_mostly_numbers = 2 * len(odd) < len(cells) and (len(odd) == 1 or 10 * len(odd) <= len(cells))
    return odd[0] if odd and (has_digits if is_claimed else is_mostly_numbers) else None


def _may_measure(column: Profile) -> bool:
    """Ids and coordinates do not. Nor do codes, flags and constants, unless their names say so."""
    words = column.words
    if says_id(words) or says(words, known.COORDINATES):
        return False
    is_constant = len(column.values) < min(2, len(column.cells))
    is_flag = column.content == "flags" or column.values == {"0", "1"}
    is_flag |= words[:1] in (("is",), ("has",)) and column.values <= {"0", "1"}
    is_code = says(words, known.ATTRIBUTES | known.CODES) and all(map(str.isdecimal, column.values))
    return any(_claim_of_name(words)) or not (is_constant or is_flag or is_code)


def _holds_instants(column: Profile) -> bool:
    return says(column.words, known.TIMES - {"duration", "time"}) or column.holds_unix_times
