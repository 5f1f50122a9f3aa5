"""Find the two columns that are a table's ends, by scoring each pair of columns that could be.

A pair's score is the sum of the weights of its features. The best pair wins. One that comes within
`MARGIN` of it and gives another graph is a rival, which the user must hear of.
"""

import itertools
from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from typing import NamedTuple

from pcgraph._io.formats.table import _vocabulary as known
from pcgraph._io.formats.table._names import (
    NamedPair,
    all_named_pairs,
    is_relation,
    named_pairs,
    nouns_of,
    says,
    says_id,
    thing_named,
    words_of,
)
from pcgraph._io.formats.table._overlap import (
    are_mostly_loops,
    are_one_to_one,
    describes,
    flank_a_relation,
    recurs,
    refers_to_key,
    surely_recurs,
)
from pcgraph._io.formats.table._sample import Pair, Profile, Sample

MARGIN = 10
_MOST_COLUMNS = 32  # Whose values are looked at, if the names leave room for doubt.
_MOST_PAIRED = 10  # Of those, the likeliest.
_MOST_SHOWN = 5
_FEW_ROWS = 7


class Candidate:
    def __init__(self, sample: Sample, ends: Pair, named: NamedPair | None, first: Pair) -> None:
        self.sample, self.ends, self.named = sample, ends, named
        self.columns = self.source, self.target = sample[ends[0]], sample[ends[1]]
        self.comes_first = {*ends} == {*first}
        self.stem = named.stem if named else ("none",)
        roles = [sample.roles[end] for end in ends]
        # A bare `start` may be a time.
        self.is_stated = roles == ["source", "target"] and bool(
            named and (named.is_strong or named.stem)
        )

    def count(self, test: Callable[[Profile], object]) -> int:
        return sum(bool(test(column)) for column in self.columns)

    @cached_property
    def features(self) -> list[tuple[str, int]]:
        found = ((words, weight * int(test(self))) for weight, words, test in FEATURES)
        return [(words, points) for words, points in found if points]

    @cached_property
    def score(self) -> int:
        return sum(points for _, points in self.features)


# A feature of one column counts once for each end that has it.
FEATURES: list[tuple[int, str, Callable[[Candidate], int]]] = [
    (29, "their names pair up", lambda c: c.named is not None),
    (20, "names say source and target", lambda c: c.is_stated),
    (38, "names differ in words for ends", lambda c: bool(c.named and c.named.is_strong)),
    (2, "names are only those words", lambda c: known.GENERIC.issuperset(c.stem)),
    (24, "paired names say id", lambda c: says_id(c.stem)),
    (-24, "paired names are an attribute's", lambda c: _is_attribute(c.stem)),
    (2, "named as an id", lambda c: c.count(lambda x: x.says_id)),
    (6, "named as a known thing", lambda c: not c.named and c.count(_is_thing)),
    (7, "both are named as ids", lambda c: c.source.says_id and c.target.says_id and not c.named),
    (-20, "named as a label", lambda c: not c.named and c.count(lambda x: "name" in x.words)),
    (10, "they alone can be ids", lambda c: _are_alone(c)),
    (35, "names end alike", lambda c: _end_alike(c)),
    (25, "and follow a pair that they refine", lambda c: _end_alike(c) and _refine_a_pair(c)),
    (7, "one is named as a relation", lambda c: _are_related(c)),
    (-28, "both are, to some third column", lambda c: not c.named and c.count(_is_relation) == 2),
    (13, "one refers to the other", lambda c: refers_to_key(c.sample, c.ends)),
    (16, "values recur on both sides", lambda c: recurs(c.sample, c.ends)),
    (2, "and cannot do so by chance", lambda c: surely_recurs(c.sample, c.ends)),
    (3, "some value is on both sides", lambda c: c.sample.shared(c.ends) > 0),
    (40, "a relation stands between them", lambda c: flank_a_relation(c.sample, c.ends)),
    (15, "they come first", lambda c: c.comes_first),
    (-9, "but only by being first of several ids", lambda c: _are_first_of_more_ids(c)),
    (14, "and there is no header", lambda c: c.comes_first and not c.sample.is_named),
    (1, "they are side by side", lambda c: abs(c.ends[0] - c.ends[1]) == 1),
    (1, "holds words", lambda c: c.count(lambda x: x.content == "text")),
    (17, "holds addresses", lambda c: c.count(lambda x: x.holds_addresses)),
    (-30, "most rows would be loops", lambda c: c.sample.is_named and are_mostly_loops(*c.columns)),
    (-5, "later columns span unlike ranges", lambda c: not c.comes_first and _are_unlike(c)),
    (-40, "cannot hold ids", lambda c: c.count(lambda x: x.fault)),
    (-8, "counts the rows", lambda c: _row_counters(c)),
    (
        -3,
        "and is not named as an id",
        lambda c: _row_counters(c) and _is_telling(c) and c.count(_is_row_number),
    ),
    (-26, "holds Unix times", lambda c: c.count(lambda x: x.doubt == "times")),
    (-13, "holds types", lambda c: c.count(lambda x: x.doubt == "types")),
    (6, "but their names pair up", lambda c: bool(c.named and c.count(_holds_few_words) == 2)),
    (-2, "has few values", lambda c: c.count(lambda x: x.is_few)),
    (-2, "has gaps", lambda c: c.count(lambda x: not all(x.cells))),
    (
        -10,
        "has no name, beside others that have",
        lambda c: c.count(lambda x: c.sample.is_named and not x.name),
    ),
    (
        -18,
        "one holds words and one numbers",
        lambda c: c.source.holds_numbers != c.target.holds_numbers,
    ),
    (-13, "they name one thing", lambda c: are_one_to_one(c.source, c.target)),
]


class Verdict(NamedTuple):
    ranked: list[Candidate]
    ends: Pair
    rivals: list[Pair]
    refusal: str | None = None  # Why they will not do.

    def explained(self, sample: Sample, where: str) -> Iterator[str]:
        if sample.width < 3:
            return
        best = self.ranked[0]
        reason = next((words for words, points in best.features if points > 0), "no pair is better")
        lead = f"{sample.title(best.ends[0])} to {sample.title(best.ends[1])} leads"
        yield f"{where}: as the ends, {lead} because {reason}. A lead of {MARGIN} is sure:"
        for pair in self.ranked[:_MOST_SHOWN]:
            features = ", ".join(f"{words} {points:+}" for words, points in pair.features)
            source, target = map(sample.title, pair.ends)
            yield f"  {pair.score:4} {source} to {target}: {features}"


def find_ends(sample: Sample, but: Collection[int] = ()) -> Verdict:
    """Among rivals the first two columns are kept. If they cannot be, the table is refused."""
    pairs = candidates(sample, but)
    if len(pairs) == 1:
        return Verdict(pairs, pairs[0].ends, [])
    best, *others = pairs = sorted(pairs, key=_rank, reverse=True)
    first = next(pair for pair in pairs if pair.comes_first)
    close = [pair for pair in others if best.score - pair.score < MARGIN]
    if best is not first and _is_plausible(first) and not (best.named or _is_linked(best)):
        close.append(first)
    rivals = [pair.ends for pair in close if not is_same_graph(pair, best)]
    ids = _ids_to_offer(best, others, is_in_doubt=bool(rivals))
    rivals = [*dict.fromkeys(ids + rivals)]
    faulty = [end for end in best.ends if sample[end].fault not in (None, "nothing")]
    if faulty and not (best.is_stated or (best.comes_first and sample.shared(best.ends))):
        offers = [pair.ends for pair in pairs if recurs(sample, pair.ends)]
        reason = f"{sample.title(faulty[0])} holds {sample[faulty[0]].fault}"
        return Verdict(pairs, best.ends, offers, reason)
    is_named_alone = best.named and not any(x.named and x.ends in rivals for x in close)
    if not rivals or best is first or best.is_stated or is_named_alone:
        return Verdict(pairs, best.ends, rivals)
    is_lost = first.count(lambda column: column.fault) or are_one_to_one(*first.columns)
    if is_lost or (best.named and first.ends not in rivals):
        return Verdict(pairs, best.ends, [best.ends, *rivals], "several pairs could be")
    if first.ends in rivals and not first.count(lambda column: column.doubt == "types"):
        return Verdict(pairs, first.ends, [best.ends, *(x for x in rivals if x != first.ends)])
    return Verdict(pairs, best.ends, rivals)


def _is_plausible(pair: Candidate) -> bool:
    is_odd = pair.count(lambda column: column.fault or column.doubt)
    return not (is_odd or are_one_to_one(*pair.columns))


def _is_linked(pair: Candidate) -> bool:
    return recurs(pair.sample, pair.ends) or refers_to_key(pair.sample, pair.ends)


def _ids_to_offer(best: Candidate, others: list[Candidate], is_in_doubt: bool) -> list[Pair]:
    """Columns that say id are offered in any doubt, and if the winner may only describe them."""
    ids = next((x for x in others if x.count(lambda c: c.says_id and not c.fault) == 2), None)
    if ids is None or best.count(lambda column: column.says_id):
        return []
    is_loose = best.named and not (best.named.is_strong or best.is_stated or ids.named)
    is_alike = ids.source.content == ids.target.content
    if is_loose and is_alike and len(best.source.cells) > _FEW_ROWS:
        is_in_doubt |= describes(best.sample, best.ends, ids.ends)
    return [ids.ends] * is_in_doubt


def candidates(sample: Sample, but: Collection[int]) -> list[Candidate]:
    columns = [column for column in range(sample.width) if column not in but]
    first = _first_pair(sample, columns)
    pairs = all_named_pairs(sample.names, sample.index) if sample.is_named else []
    named = {frozenset(pair.ends): pair for pair in pairs[::-1] if {*pair.ends}.isdisjoint(but)}
    found = {key: Candidate(sample, pair.ends, pair, first) for key, pair in named.items()}
    # Where the names are plain, the other columns need not be fetched.
    if not any(x.is_stated and not x.count(lambda c: c.fault or c.doubt) for x in found.values()):
        likely = sorted(columns[:_MOST_COLUMNS], key=lambda c: _unlikeliness(sample[c]))
        for ends in itertools.combinations(sorted(likely[:_MOST_PAIRED]), 2):
            if {*ends} != {*first}:
                found.setdefault(frozenset(ends), Candidate(sample, ends, None, first))
    found.setdefault(frozenset(first), Candidate(sample, first, None, first))
    return list(found.values())


def _first_pair(sample: Sample, columns: list[int]) -> Pair:
    """Take a column that is named as an end, and the first columns with no other role."""
    roles, own = [*sample.roles], [column for column in columns if column not in sample.index]
    for key in (c for c in own[:_MOST_COLUMNS] if roles[c] == "index" and sample.titles[c]):
        others = [c for c in own[:_MOST_COLUMNS] if _is_relation(sample[c])]
        if len(others) == 1 and _is_hierarchy(sample, (key, others[0])):
            roles[key] = None  # What `parent_id` refers to is no mere index.
    if len(own) < 2:
        first, second, *_ = [*(column for column in columns if column not in own), *own, 1]
        return first, second
    source, target = (next((c for c in own if roles[c] == x), None) for x in ("source", "target"))
    spare = sorted(
        (column for column in own if column not in (source, target)),
        key=lambda c: (roles[c] is not None, not sample.titles[c], roles[c] == "weight"),
    )
    if source is None and target is None:
        return min(spare[:2]), max(spare[:2])
    return spare[0] if source is None else source, spare[0] if target is None else target


def is_same_graph(pair: Candidate, best: Candidate) -> bool:
    """Whether a pair only describes the best one's vertices, as stations' names do their ids."""
    sample, cells = pair.sample, best.source.cells + best.target.cells
    is_shown = bool(pair.named and best.named) or 4 * len({*cells}) <= 3 * len(cells)
    # With no names, nothing says which of a code and a number is the id that the user knows.
    is_apart = sample.is_named and {*pair.ends}.isdisjoint(best.ends)
    return is_apart and is_shown and describes(sample, pair.ends, best.ends)


def _rank(pair: Candidate) -> tuple[int, int, int]:
    """A tie goes to the pair that tells more vertices apart, and then to the leftmost."""
    distinct = len(pair.source.values | pair.target.values) if pair.named else 0
    return pair.score, distinct, -sum(pair.ends)


def _unlikeliness(column: Profile) -> tuple[bool, bool, bool]:
    return bool(column.fault), not (column.says_id or _is_relation(column)), bool(column.doubt)


def _is_attribute(stem: tuple[str, ...]) -> bool:
    nouns = [word for word in stem if word not in known.IDS]
    return says(nouns, known.ATTRIBUTES) or "".join(stem) in known.DATASETS


def _is_telling(pair: Candidate) -> bool:
    """A few rows of bare integers count up as often as not."""
    is_bare = not pair.sample.is_named and pair.source.content == pair.target.content
    return len(pair.source.cells) > 9 or not is_bare or not pair.sample.holds_numbers(2)


def _are_alone(pair: Candidate) -> bool:
    sample = pair.sample
    if pair.named or pair.count(lambda column: column.fault or column.doubt):
        return False
    others = (sample[c] for c in range(min(sample.width, _MOST_COLUMNS)) if c not in pair.ends)
    return all(column.fault or column.doubt for column in others)


def _end_alike(pair: Candidate) -> bool:
    """As `scanner_ip` and `host_ip` do, or `pipe.account` and `account.1`."""
    first, second = (nouns_of([w for w in x.words if not w.isdecimal()])[-1:] for x in pair.columns)
    return bool(first) and first == second and not (pair.named or are_one_to_one(*pair.columns))


def _refine_a_pair(pair: Candidate) -> bool:
    """In `From Bank, Account, To Bank, Account`, each marker also covers the column after it."""
    before = [pair.sample.names[end - 1] for end in pair.ends]
    return min(pair.ends) > 0 and bool(named_pairs(before)) and recurs(pair.sample, pair.ends)


def _are_first_of_more_ids(pair: Candidate) -> bool:
    """As in `order_id, customer_id, product_id`."""
    if pair.named or not pair.comes_first or pair.count(lambda column: column.says_id) < 2:
        return False
    return sum(says_id(words_of(name)) for name in pair.sample.names[:_MOST_COLUMNS]) > 2


def _is_hierarchy(sample: Sample, ends: Pair) -> bool:
    are_others = [known.SUPERIORS.isdisjoint(nouns_of(sample[end].words)) for end in ends]
    return sum(are_others) == 1 and refers_to_key(sample, ends)


def _row_counters(pair: Candidate) -> int:
    return 0 if _is_hierarchy(pair.sample, pair.ends) else pair.count(lambda x: x.counts_rows)


def _is_row_number(column: Profile) -> bool:
    return column.doubt == "row numbers"


def _is_thing(column: Profile) -> bool:
    return thing_named(column.words) is not None


def _holds_few_words(column: Profile) -> bool:
    return column.is_few and column.content == "text"


def _are_unlike(pair: Candidate) -> bool:
    """With no names, a target and a weight differ from two ends only in their ranges."""
    if pair.sample.is_named or not (pair.source.numbers and pair.target.numbers):
        return False
    lower, higher = sorted(max(column.numbers) for column in pair.columns)
    return lower < 0.8 * higher and not recurs(pair.sample, pair.ends)


def _is_relation(column: Profile) -> bool:
    return is_relation(column.words)


def _are_related(pair: Candidate) -> bool:
    """As `user` and `friend` are."""
    first, second = pair.columns
    is_alike = first.content == second.content and first.holds_codes == second.holds_codes
    return is_alike and not pair.named and is_relation(first.words + second.words)
