"""Find the two columns that are a table's ends, from its names and a sample of its values.

Each kind of evidence is a function, and `EVIDENCE` lists them, strongest first. Each weighs what
it finds against the *default*: the first two columns that have no other role. A default that is
still plausible is never dropped for a mere rival; the rival is named in a warning.
"""

import itertools
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pcgraph.formats.table import _vocabulary as known
from pcgraph.formats.table._names import (
    NamedPair,
    are_kindred,
    loose_pairs,
    named_pairs,
    nouns_of,
    related_pairs,
    says,
    says_id,
    thing_named,
)
from pcgraph.formats.table._overlap import (
    FEW_ROWS,
    describes,
    distinct_graphs,
    recurs,
    surely_recurs,
)
from pcgraph.formats.table._profile import Pair, Sample

MOST_PAIRS = 24  # That names make, whose values are looked at.
MOST_COLUMNS = 32  # Whose values are compared with each other's.


class Verdict(NamedTuple):
    ends: Pair | None  # None if no reading is plausible, or none wins.
    reason: str
    rivals: Sequence[Pair] = ()  # Other readings, which the user must hear of.
    named: NamedPair | None = None


def find_ends(sample: Sample) -> Verdict:
    default = _default(sample)
    return next(filter(None, (evidence(sample, default) for evidence in EVIDENCE)))


def names_that_pair_up(sample: Sample, default: Pair) -> Verdict | None:
    """`from_station, to_station`; `unique_id_l, unique_id_r`; `subject, object`."""
    if not (pairs := _ranked_pairs(sample)):
        return None
    best, *others = pairs
    reason = "their names pair up"
    rivals = [pair.ends for pair in others if _contests(sample, pair, best)]
    stated = next((pair for pair in pairs if _is_stated(sample, pair)), None)
    if stated and stated != best and not stated.stem and describes(sample, best.ends, stated.ends):
        return Verdict(stated.ends, reason, named=stated)  # The other is the same graph.
    if not stated and (other := _ids_beside_attributes(sample, best, default)):
        return other
    if not stated and not {*default} & {*best.ends} and _stands_against(sample, default, best):
        is_settled = recurs(sample, default) and describes(sample, best.ends, default)
        return Verdict(default, "they come first", [] if is_settled else [best.ends])
    for pair in others:
        if pair.ends in rivals and (pair == stated or (not stated and pair.ends == default)):
            return Verdict(pair.ends, reason, [best.ends], pair)
    if rivals and best != stated and {*best.ends} != {*default}:
        return Verdict(None, "several pairs of names could be the ends", [best.ends, *rivals])
    return Verdict(best.ends, reason, rivals, best)


def no_other_columns(sample: Sample, default: Pair) -> Verdict | None:
    return Verdict(default, "there are no others") if sample.width <= 2 else None


def a_key_and_a_reference_to_it(sample: Sample, default: Pair) -> Verdict | None:
    """`id, name, parent_id`; `employee, title, manager`."""
    columns = range(min(sample.width, MOST_COLUMNS) if sample.is_named else 0)
    references = [c for c in columns if known.RELATIONS & {*nouns_of(sample[c].words)}]
    pairs = []
    for reference in (column for column in references if not sample[column].fault):
        keys = [c for c in columns if c not in references and _is_key_for(sample, c, reference)]
        if keys:
            key = max(keys, key=lambda c: (sample.shared((c, reference)), sample[c].says_id))
            pairs.append((min(key, reference), max(key, reference)))
    # In `id, user, friend` the key is the edge's own.
    if not pairs or (default not in pairs and _are_alike_and_related(sample, default)):
        return None
    pairs.sort(key=lambda pair: pair != default)
    return Verdict(pairs[0], "one refers to the other", distinct_graphs(sample, pairs)[1:])


def values_on_both_sides(sample: Sample, default: Pair) -> Verdict | None:
    """`head relation tail`; `time a b`. Integers also recur by chance, so they count for less."""
    first, second = (sample[column] for column in default)
    columns = [c for c in range(min(sample.width, MOST_COLUMNS)) if not sample[c].fault]
    pairs = [p for p in itertools.combinations(columns, 2) if {*p} != {*default}]
    pairs = [pair for pair in pairs if recurs(sample, pair) and _may_rival(sample, pair, default)]
    pairs.sort(key=lambda pair: (sample[pair[0]].holds_numbers, -sample.shared(pair)))
    if sample.shared(default) and first.fault == second.fault:
        if first.counts_rows and not second.counts_rows:
            rivals = [x for x in pairs if default[0] not in x and _is_closer(sample, x, default)]
            if rivals and not any(sample.roles[column] for column in (*default, *rivals[0])):
                return Verdict(default, "the first may only number the rows", rivals[:1])
        rivals = _other_ids(sample, default) if first.holds_numbers else []
        return Verdict(default, "values recur on both sides", rivals)
    if not pairs:
        return None
    if not _is_implausible(sample, default, pairs[0]):
        return Verdict(default, "they come first", pairs[:2])
    # With no names, nothing says which of a code and a number is the id that the user knows.
    if len(distinct_graphs(sample, pairs) if sample.is_named else pairs) > 1:
        return Verdict(None, "values recur in several pairs of columns", pairs)
    return Verdict(pairs[0], "values recur on both sides")


def what_is_left(sample: Sample, default: Pair) -> Verdict:
    """`date, buyer, item, price`. Record pairs and two-sided tables share no values."""
    possible = [c for c in range(min(sample.width, MOST_COLUMNS)) if not sample[c].fault]
    likely = [c for c in possible if not sample[c].doubt and sample.roles[c] != "index"]
    ids = [column for column in likely if sample[column].says_id]
    things = [column for column in likely if thing_named(sample[column].words) is not None]
    best = next((each for each in (ids, things, likely) if len(each) > 1), possible)
    pairs = [(a, b) for a, b in itertools.combinations(best[:4], 2) if {a, b} != {*default}]
    texts = {column for column in likely if sample[column].content == "text"}
    is_sure = len(best) == 2 and len(pairs) == 1 and (best is not things or texts <= {*best})
    if faulty := [column for column in default if sample[column].fault]:
        if is_sure:
            return Verdict(pairs[0], "no other columns can be ends")
        if all(sample[column].content == "nothing" for column in faulty):
            return Verdict(default, "they come first")  # The parser will point at the gap.
        reason = f"{sample.title(faulty[0])} holds {sample[faulty[0]].fault}"
        return Verdict(None, reason, pairs or _decimal_ids(sample))
    if default == (0, 1) and _alone_end_alike(sample, default, likely):
        return Verdict(default, "they come first, and their names end alike")
    if not sample.is_named:  # Only text is a reason to pass over the first two.
        pairs = [pair for pair in pairs if all(sample[c].content == "text" for c in pair)]
    if sample[default[0]].is_key:  # It may be the edge's own id.
        pairs.sort(key=lambda pair: default[0] in pair)
    if pairs and _is_implausible(sample, default, pairs[0]):
        if is_sure and (best is not likely or _look_alike(sample, pairs[0])):
            return Verdict(pairs[0], "the other columns describe them")
        return Verdict(default, "they come first", pairs[:2])
    is_evident = {*default} == {*best} or (
        default == (0, 1) and (not sample.is_named or (best is likely and len(best) < 4))
    )
    is_evident |= default == (0, 1) and best is things and {*default} <= {*things}
    return Verdict(default, "they come first", [] if is_evident else pairs[:2])


EVIDENCE: Sequence[Callable[[Sample, Pair], Verdict | None]] = (
    names_that_pair_up,
    no_other_columns,
    a_key_and_a_reference_to_it,
    values_on_both_sides,
    what_is_left,
)


def _default(sample: Sample) -> Pair:
    """Take a column that is named as an end, and the first columns with no other role."""
    columns = [column for column in range(sample.width) if column not in sample.index]
    if len(columns) < 2:
        first, second = [*sample.index, *columns, 1][:2] if sample.index else (0, 1)
        return first, second
    if not sample.is_named:
        return columns[0], columns[1]
    roles = sample.roles
    source, target = (
        next((column for column in columns if roles[column] == role), None)
        for role in ("source", "target")
    )
    spare = sorted(
        (column for column in columns if column not in (source, target)),
        key=lambda c: (roles[c] is not None, not sample.names[c], roles[c] == "weight"),
    )
    if source is None and target is None:
        return min(spare[:2]), max(spare[:2])
    return spare[0] if source is None else source, spare[0] if target is None else target


def _ranked_pairs(sample: Sample) -> list[NamedPair]:
    """List the named pairs that can be ends, best first."""
    if not sample.is_named:
        return []
    pairs = named_pairs(sample.names)
    paired = {column for pair in pairs for column in pair.ends if _is_whole(pair)}
    known_ends = {frozenset(pair.ends) for pair in pairs}
    pairs += [
        pair
        for pair in loose_pairs(sample.names)
        if frozenset(pair.ends) not in known_ends and not paired & {*pair.ends}
    ]
    if len(sample.index) > 1 and not any({*pair.ends} <= {*sample.index} for pair in pairs):
        first, second, *_ = sample.index  # What the rows were grouped by.
        pairs.append(NamedPair(first, second, ("index",), ("1", "2")))
    pairs = sorted(pairs, key=_merit_of_name, reverse=True)[:MOST_PAIRS]
    sound = [pair for pair in pairs if not _is_faulty(sample, pair)]
    if not any(pair.is_strong or says_id(pair.stem) for pair in sound):
        related = related_pairs(sample.names)[:MOST_PAIRS]
        sound += [x for x in related if not _is_faulty(sample, x) and recurs(sample, x.ends)]
    # Columns named `source` and `target` are the ends, even of a graph of dates.
    stated = [pair for pair in pairs if _is_stated(sample, pair) and pair.is_strong]
    if sample.width == 2 or not any(pair.is_strong or says_id(pair.stem) for pair in sound):
        sound += [pair for pair in (pairs if sample.width == 2 else stated) if pair not in sound]
    return sorted(sound, key=lambda pair: _merit(sample, pair), reverse=True)


def _is_whole(pair: NamedPair) -> bool:
    """Whether its columns surely go together, and so with no others."""
    return min(map(len, pair.markers)) > 1 or says_id(pair.stem)


def _is_faulty(sample: Sample, pair: NamedPair) -> bool:
    if not says_id(pair.stem) and says(pair.stem, known.TIMES | known.COORDINATES | known.MEASURES):
        return True  # This spares fetching the values.
    columns = [sample[column] for column in pair.ends]
    if not columns[0].cells:
        return False
    is_span = not pair.is_strong and not says_id(pair.stem)
    return any(column.fault or (is_span and column.holds_unix_times) for column in columns)


def _merit_of_name(pair: NamedPair) -> tuple[bool, int]:
    """An id beats a bare `subject`, which beats `original_subject`; any beats `subject_type`."""
    is_bare, is_id = known.GENERIC.issuperset(pair.stem), says_id(pair.stem)
    is_attribute = says([w for w in pair.stem if w not in known.IDS], known.ATTRIBUTES)
    rank = 4 if is_bare and is_id else 3 if is_bare and (pair.is_strong or pair.stem) else 2 * is_id
    return not (is_attribute or "".join(pair.stem) in known.DATASETS), rank


def _merit(sample: Sample, pair: NamedPair) -> tuple[int, ...]:
    is_thing, rank = _merit_of_name(pair)
    first, second = (sample[column] for column in pair.ends)
    are_types = first.is_few and second.is_few and len(first.cells) >= FEW_ROWS and rank < 3
    is_filled, is_shared = all(first.cells + second.cells), recurs(sample, pair.ends)
    finest = len(first.values | second.values)
    by_values = is_filled, is_shared, finest
    return is_thing, not are_types, rank, pair.is_strong, *by_values, -min(pair.ends)


def _is_stated(sample: Sample, pair: NamedPair) -> bool:
    """Whether each name says by itself that it is an end. A bare `start` may be a time."""
    roles = [sample.roles[column] for column in pair.ends]
    return roles == ["source", "target"] and (pair.is_strong or bool(pair.stem))


def _contests(sample: Sample, pair: NamedPair, best: NamedPair) -> bool:
    """Whether a pair has as good a claim as the best, and gives another graph."""
    mine, theirs = _merit(sample, pair), _merit(sample, best)
    if mine[:2] < theirs[:2] or describes(sample, pair.ends, best.ends):
        return False
    if {*pair.ends} & {*best.ends} or {*pair.markers} == {"x", "y"}:
        return False
    # `from, to` may be years, beside ids that are plainly a graph's.
    is_over_a_span = not best.stem and sample[best.source].holds_numbers and mine[2] == 2
    if is_over_a_span and not recurs(sample, best.ends):
        return recurs(sample, pair.ends)
    if recurs(sample, best.ends) and not recurs(sample, pair.ends):
        return False
    return mine[2:4] >= theirs[2:4] or (
        _is_stated(sample, pair) and (not pair.stem or recurs(sample, pair.ends))
    )


def _ids_beside_attributes(sample: Sample, pair: NamedPair, default: Pair) -> Verdict | None:
    """In `payer, beneficiary, from_currency, to_currency`, the names that pair up are no ends."""
    is_thing, rank = _merit_of_name(pair)
    first, second = (sample[column] for column in pair.ends)
    are_few = first.is_few and second.is_few and len(first.cells) >= FEW_ROWS
    if is_thing and not are_few:
        finer = _namesakes_within(sample, pair.ends)
        return Verdict(pair.ends, "their names pair up", [finer], pair) if finer else None
    columns = [c for c in range(min(sample.width, MOST_COLUMNS)) if c not in pair.ends]
    found = [ids for ids in itertools.combinations(columns, 2) if surely_recurs(sample, ids)]
    finest = len(first.values | second.values) if are_few else 0
    found = [ids for ids in found if len(sample[ids[0]].values) > finest]
    if not found or found[0] == default or len(distinct_graphs(sample, found)) > 1:
        return None
    if not is_thing or not (pair.is_strong or rank):
        # A few states, such as `from_status, to_status`, can make a graph of their own.
        may_be_states = are_few and (pair.is_strong or not is_thing)
        may_be_states = may_be_states and not describes(sample, pair.ends, found[0])
        return Verdict(found[0], "values recur on both sides", [pair.ends] * may_be_states)
    return Verdict(pair.ends, "their names pair up", found[:1], pair)


def _namesakes_within(sample: Sample, ends: Pair) -> Pair | None:
    """In `From Bank, Account, To Bank, Account`, each marker also covers the column after it."""
    after = ends[0] + 1, ends[1] + 1
    if max(after) >= sample.width or {*after} & {*ends}:
        return None
    first, second = (re.sub(r"[._]\d$", "", sample.names[column]) for column in after)
    if not first or first != second or not recurs(sample, after):
        return None
    is_finer = len(sample[after[0]].values) > len(sample[ends[0]].values)
    return after if is_finer and not sample[after[0]].fault else None


def _stands_against(sample: Sample, default: Pair, pair: NamedPair) -> bool:
    """Whether the default is still plausible, though other columns pair up by name."""
    columns = [sample[column] for column in default]
    if any(column.fault or column.doubt or column.counts_rows for column in columns):
        return False
    if surely_recurs(sample, default) or (recurs(sample, default) and not columns[0].holds_numbers):
        return True
    is_thing, rank = _merit_of_name(pair)
    if not is_thing:
        return True
    if rank > 1 or (pair.is_strong and sample.shared(pair.ends)):
        return False
    is_telling = pair.is_strong or recurs(sample, pair.ends)
    return _are_alike_and_related(sample, default) or not is_telling


def _may_rival(sample: Sample, pair: Pair, default: Pair) -> bool:
    """Small integers recur in weights and counts too, so they need the default to be odd."""
    first, second = (sample[column] for column in pair)
    if first.counts_rows or second.counts_rows or (first.doubt and second.doubt):
        return False
    if not first.holds_numbers:
        return True
    skipped = [sample[column] for column in default if column not in pair]
    if any(column.fault or column.doubt or not column.holds_numbers for column in skipped):
        is_short = len(first.cells) < FEW_ROWS and sample[default[0]].counts_rows
        return not is_short or sample.shared(pair) > max(1, sample.shared(default))
    arcs = {*zip(*(sample[column].cells for column in default), strict=True)}
    are_hubs_lists = sample[default[0]].is_few and len(arcs) > 0.9 * len(first.cells)
    if len(first.cells) < FEW_ROWS or are_hubs_lists:
        return False
    is_between = pair[0] in default and pair[0] < default[1] < pair[1]
    return not is_between or 4 * len(skipped[0].values) <= len(second.values) <= 4 * len(
        first.values
    )


def _is_closer(sample: Sample, pair: Pair, default: Pair) -> bool:
    """Row numbers meet every small id, so two columns that span one range count too."""
    first, second = (sample[column] for column in pair)
    if sample.shared(pair) > sample.shared(default) or not (first.numbers and second.numbers):
        return True
    lower, higher = sorted((max(first.numbers), max(second.numbers)))
    return len(first.values) > FEW_ROWS and lower > 0.8 * higher


def _is_implausible(sample: Sample, default: Pair, rival: Pair) -> bool:
    """Whether the default has a column that the rival leaves out for a reason."""
    if _name_one_thing(sample, default) or _starts_with_the_edges_key(sample, default, rival):
        return True
    for column in (sample[column] for column in default if column not in rival):
        if column.fault or column.doubt:
            return True
        is_between = rival[0] < default[1] < rival[1] and column is sample[default[1]]
        repeats = len(column.cells) >= max(4, 2 * len(column.values))
        sides = [len(sample[end].values) for end in rival]
        if is_between and column.content == "text" and repeats and len(column.values) < max(sides):
            return True  # A knowledge graph may have hundreds of relations.
    return False


def _starts_with_the_edges_key(sample: Sample, default: Pair, rival: Pair) -> bool:
    """As in `pipe_id, us_node, ds_node`: one value a row, beside two names for one kind."""
    first = sample[default[0]]
    if default[0] in rival or not first.is_key or len(first.cells) < FEW_ROWS:
        return False
    if sample.shared(default) or not recurs(sample, rival):
        return False
    names = [[sample[column].words for column in pair] for pair in (default, rival)]
    return are_kindred(*names[1]) and not are_kindred(*names[0])


def _name_one_thing(sample: Sample, pair: Pair) -> bool:
    """As `user_id, user_name` do, or an airline's code and its number."""
    first, second = (sample[column] for column in pair)
    if nouns_of(first.words) and nouns_of(first.words) == nouns_of(second.words):
        return first.says_id != second.says_id
    rows = set(zip(first.cells, second.cells, strict=True))
    is_one_to_one = len(rows) == len(set(first.cells)) == len(set(second.cells))
    return is_one_to_one and 1 < len(rows) <= len(first.cells) // 2


def _is_key_for(sample: Sample, key: int, reference: int) -> bool:
    column, words = sample[key], sample[reference].words
    if not column.is_key or column.fault:
        return False
    is_namesake = column.says_id and column.words == tuple(
        word for word in words if word not in known.RELATIONS
    )
    if column.counts_rows and sample.roles[reference] in ("source", "target"):
        return is_namesake  # Row numbers meet every small id.
    return is_namesake or sample.shared((key, reference)) > 0


def _are_alike_and_related(sample: Sample, pair: Pair) -> bool:
    first, second = (sample[column] for column in pair)
    if first.fault or second.fault or first.content != second.content:
        return False
    if first.holds_codes != second.holds_codes:
        return False
    is_named_so = bool(known.RELATIONS & {*nouns_of(first.words + second.words)})
    return recurs(sample, pair) or (is_named_so and not (first.is_key and first.says_id))


def _alone_end_alike(sample: Sample, pair: Pair, columns: Sequence[int]) -> bool:
    """As in `scanner_ip, host_ip, exploit`: no other name ends in the word that these end in."""
    ending = nouns_of(sample[pair[0]].words[1:][-1:])  # `id` and `name` say too little.
    return bool(ending) and {c for c in columns if [*sample[c].words[-1:]] == ending} == {*pair}


def _look_alike(sample: Sample, pair: Pair) -> bool:
    """Whether the ids on both sides start the same way, as `Q42` and `Q5` do."""
    return len({id_[0] for column in pair for id_ in sample[column].values}) == 1


def _decimal_ids(sample: Sample) -> list[Pair]:
    """Some ids look like fractions, as `1505.28561` does on arXiv."""
    columns = [c for c in range(min(sample.width, MOST_COLUMNS)) if sample[c].fault == "fractions"]
    return [pair for pair in itertools.combinations(columns, 2) if recurs(sample, pair)]


def _other_ids(sample: Sample, default: Pair) -> list[Pair]:
    """In `order_id, customer_id, product_id`, numbers that recur settle nothing."""
    columns = range(min(sample.width, MOST_COLUMNS) if sample.is_named else 0)
    ids = [c for c in columns if sample[c].says_id and sample.roles[c] != "index"]
    is_evident = _are_related_by_name(sample, default) and not (
        sample[default[0]].counts_rows and sample.roles[default[0]] is None
    )
    if is_evident or len(ids) < 2:
        return []
    return [pair for pair in itertools.combinations(ids[:3], 2) if pair != default][::-1]


def _are_related_by_name(sample: Sample, pair: Pair) -> bool:
    return any(known.RELATIONS & {*nouns_of(sample[column].words)} for column in pair)
