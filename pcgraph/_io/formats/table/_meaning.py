"""Say where well-chosen columns may still not mean what they are read as.

Each check returns a warning, or None.
"""

import itertools
import re
import unicodedata
from collections.abc import Collection

from pcgraph._io.formats.table import _vocabulary as known
from pcgraph._io.formats.table._cells import is_missing, is_number
from pcgraph._io.formats.table._names import (
    bare,
    is_relation,
    named_pairs,
    nouns_of,
    says,
    thing_named,
)
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import FALSE, TRUE, Pair, Profile, Sample
from pcgraph._io.reader.parser._id_rules import NULL_WORDS
from pcgraph.core._flags import flag_or_keyword, option
from pcgraph.core._text import quote

_SMALL_ID = 1_000_000  # A table sorted by one end may well count up to this, past the sample.
_MANY_RATINGS = 20
_MOST_LISTS = 50
_MOST_REFERENCES = 32
_MARKS = str.maketrans("\u2010\u2011\u2013\u2014\u2212\u2018\u2019", "-----''")
_LETTERS = str.maketrans("АВЕКМНОРСТХаеорсухΑΒΕΗΙΚΜΝΟΡΤΧο", "ABEKMHOPCTXaeopcyxABEHIKMNOPTXo")  # noqa: RUF001


def two_kinds_share_ids(sample: Sample, ends: Pair) -> str | None:
    """User 1 and film 1 are not one vertex."""
    first, second = (sample[column] for column in ends)
    if sample.is_named:
        is_in_doubt = _name_two_things(first, second) and _may_meet(sample, ends)
    else:
        is_in_doubt = _are_ratings(sample, ends)
    if not is_in_doubt:
        return None
    shared = min(first.values & second.values, key=lambda id_: (len(id_), id_), default=None)
    return (
        f"{sample.title(ends[0])} and {sample.title(ends[1])} seem to hold different things, but "
        f"{'an id' if shared is None else quote(shared)} in both is read as one vertex. To keep "
        f"them apart, pass {option('bipartite', True)}; if they are one kind, "
        f"{option('bipartite', False)}."
    )


def an_end_is_an_amount(sample: Sample, ends: Pair) -> str | None:
    """Two columns are the ends for want of others, even `name, cost`."""
    if sample.width != 2 or not sample.is_named or sample.shared(ends):
        return None
    odd = [end for end in ends if sample[end].fault and sample.roles[end] in (None, "weight")]
    if len(odd) != 1 or (held := sample[odd[0]].fault) == "nothing":
        return None
    return (
        f"the edges were taken to run from {sample.title(ends[0])} to {sample.title(ends[1])}, but "
        f"{sample.title(odd[0])} holds {held}. If they are ids, pass {sample.as_option(*ends)}."
    )


def spellings_differ(ids: Collection[str]) -> str | None:
    """`Oslo` and `oslo` are two vertices, and so are the two ways to write `Zoë`."""
    folded: dict[str, str] = {}
    for spelling in sorted(ids) if _may_fold(ids) else ():
        composed = unicodedata.normalize("NFC", spelling)
        other = folded.setdefault(composed.casefold(), spelling)
        if other == spelling:
            continue
        is_composition = unicodedata.normalize("NFC", other) == composed
        if is_composition or not _are_random_keys(ids):
            return (
                f"{quote(other)} and {quote(spelling)} differ only in "
                f"{'Unicode composition' if is_composition else 'case'}, and were read as two "
                f"vertices. To make them one, pass {option('fold_ids', True)}."
            )
        return None
    return None


def ids_look_alike(ids: Collection[str]) -> str | None:
    """Databases pad with blanks, and pasted text brings letters that only look like ours."""
    seen: dict[str, str] = {}
    for odd in sorted(id_ for id_ in ids if id_ != id_.strip() or not id_.isascii()):
        shown = _as_it_looks(odd)
        other = shown if shown in ids else seen.setdefault(shown, odd)
        if unicodedata.normalize("NFC", other) == unicodedata.normalize("NFC", odd):
            continue
        how, cure = "look alike but are other characters", "respell them"
        if other.strip() == odd.strip():
            how, cure = "differ only in the blanks around them", "trim the ids"
        return (
            f"{quote(other)} and {quote(odd)} {how}, and were read as two vertices. "
            f"To make them one, {cure}; if they are two, pass {option('ids', 'text')}."
        )
    return None


def _as_it_looks(text: str) -> str:
    """Drop what cannot be seen, and turn wide letters, dashes and look-alikes into plain ones."""
    seen = (c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    plain = "".join(seen).strip().translate(_MARKS)
    # A word that is wholly Cyrillic or Greek is meant so.
    return plain.translate(_LETTERS) if re.search("[A-Za-z]", plain) else plain


def cells_are_lists(sample: Sample, ends: Pair) -> str | None:
    """A message to `bo@x.org; cy@x.org` has two recipients, but `Meyer, Ann` is one person."""
    if sample[ends[1]].content != "text":
        return None
    ids = sample[ends[0]].values | sample[ends[1]].values
    for cell in sorted(filter(re.compile("[;,|]").search, ids))[:_MOST_LISTS]:
        parts = {part.strip("[]{}'\" ") for part in re.split("[;,|]", cell)} - {""}
        if len(parts) > 1 and (parts <= ids or all("@" in part for part in parts)):
            return (
                f"{quote(cell)} was read as one vertex, but looks like a list. Give each of its "
                f"ids a row of its own; if it is one id, pass {option('ids', 'text')}."
            )
    return None


def end_of_roots(sample: Sample, plan: Plan) -> int | None:
    """Return the end that is a parent, unless a word such as NA is also the id of some row."""
    is_parent = [not known.SUPERIORS.isdisjoint(nouns_of(sample[c].words)) for c in plan.ends]
    if not any(is_parent) and sample.is_named:
        is_parent = [_is_optional_reference(sample, x) for x in (plan.ends, plan.ends[::-1])]
    if sum(is_parent) != 1 or plan.is_joined:
        return None
    end = is_parent.index(True)
    return None if any(map(is_missing, filter(None, sample[plan.ends[1 - end]].cells))) else end


def _is_optional_reference(sample: Sample, pair: Pair) -> bool:
    """As `mgr` or `in_reply_to` is to `id`. A gap under `source` or `gene_b` is damage."""
    reference, key = (sample[column] for column in pair)
    is_an_end = sample.roles[pair[0]] is not None or named_pairs([reference.name, key.name])
    if is_an_end or "" not in reference.cells or not (key.says_id and key.is_key):
        return False
    return _refers_to(reference, key)


def a_second_reference_is_left(sample: Sample, ends: Pair) -> str | None:
    """In `animal, sire, dam`, a graph of the sires alone lacks half the pedigree."""
    key, chosen = ends if sample[ends[0]].is_key else ends[::-1]
    if not (sample.is_named and sample[key].is_key and _refers_to(sample[chosen], sample[key])):
        return None
    is_paired = bool(named_pairs([sample[end].name for end in ends]))
    for column in (c for c in range(min(sample.width, _MOST_REFERENCES)) if c not in ends):
        other = sample[column]
        # Any small numbers are among those of a key, so only a name can show that they are ids.
        is_told = not other.holds_numbers or is_relation(other.words)
        is_small = other.is_few or other.values <= {"0", "1"} or sample.roles[column] == "weight"
        is_told |= not (is_relation(sample[chosen].words) or is_paired or is_small or other.says_id)
        if is_told and _refers_to(other, sample[key]) and other.cells != sample[chosen].cells:
            return (
                f"{sample.title(column)} also refers to {sample.title(key)}, but only "
                f"{sample.title(chosen)} was read. For its edges, pass "
                f"{sample.as_option(key, column)}; for these, {sample.as_option(*ends)}; "
                "for both, give each reference a row."
            )
    return None


def _refers_to(column: Profile, key: Profile) -> bool:
    values = column.values - {"0", "-1"}
    is_subset = 2 * len(values & key.values) > len(values) or is_relation(column.words)
    is_unfit = column.fault or column.counts_rows or says(column.words, known.ATTRIBUTES)
    return is_subset and not (
        is_unfit or values.isdisjoint(key.values) or column.cells == key.cells
    )


def roots_share_a_parent(sample: Sample, ends: Pair) -> str | None:
    """In `id, parent_id`, a parent of 0 that has no row of its own means that there is none."""
    for key, parent in ((sample[a], sample[b]) for a, b in (ends, ends[::-1])):
        if known.SUPERIORS.isdisjoint(nouns_of(parent.words)) or not key.is_key:
            continue
        words = (x for x in parent.cells if x and is_missing(x) and x.encode() not in NULL_WORDS)
        for none in ("0", "-1", *sorted({*words})):
            if parent.cells.count(none) > 1 and none not in key.values:
                return (
                    f"{quote(none)} in {quote(parent.name)} was read as a vertex, which joins all "
                    f"the rows that name it. If it means that there is none, pass "
                    f"{option('missing', none)}."
                )
    return None


def the_weight_is_text(sample: Sample, weight: int) -> str | None:
    """`--columns email,phone,device` looks like three kinds of id, but the third is the weight."""
    if sample[weight].content != "text" or any(map(is_number, sample[weight].values)):
        return None
    if sample[weight].cells[0].startswith("{"):
        return None
    return (
        f"{sample.title(weight)} was named as the weight, but holds text, and was not used. "
        "An edge has two ends: to join rows by more columns than that, use link."
    )


def the_weight_is_a_guess(sample: Sample, plan: Plan) -> str | None:
    if plan.weight is None or not plan.is_weight_guessed:
        return None
    return (
        f"{sample.title(plan.weight)} is the only other numeric column that could be the weight, "
        "so it was taken as that. If it is, pass "
        f"{option('weight_column', sample.spelled(plan.weight))}."
    )


def points_may_group(sample: Sample, weight: int) -> str | None:
    """A program that writes `1.200` for 1.2 writes `950.000` too, and never a bare `950`."""
    cells = sample[weight].values if sample[weight].content == "fractions" else set()
    if not all(re.fullmatch(r"\d{1,3}|[1-9]\d{0,2}\.\d{3}", cell) for cell in cells):
        return None
    padded = [cell for cell in cells if "." in cell and cell.endswith("0")]
    if not padded or all("." in cell or cell == "0" for cell in cells):
        return None
    return (
        f"the weight {quote(min(padded))} was read as {float(min(padded)):g}, but its point may "
        "set off thousands. If it does, save the column with no grouping; if not, pass "
        f"{option('weight_column', sample.spelled(weight))}."
    )


def lengths_are_times(sample: Sample, weight: int) -> str | None:
    if sample.roles[weight] == "weight" or not sample[weight].holds_unix_times:
        return None
    unweighted = flag_or_keyword("--unweighted", "unweighted=True (read_graph: weighted=False)")
    return (
        f"the weights in {sample.title(weight)} look like Unix times. To ignore them, pass "
        f"{unweighted}; to keep them, {option('weight_column', sample.spelled(weight))}."
    )


def some_rows_go_both_ways(sample: Sample, ends: Pair) -> str | None:
    """Street networks mark their one-way rows, and may or may not list the others twice."""
    for column, name in enumerate(sample.names):
        if not name.lower().endswith(("way", "directed", "directional")):
            continue
        both_ways = known.TWO_WAY_WHEN.get(bare(name).removeprefix("is"))
        flags = [cell.lower() for cell in sample[column].cells]
        if both_ways is None or not {*flags} & (TRUE | FALSE):
            continue
        arcs = list(zip(*(sample[end].cells for end in ends), strict=True))
        marks = TRUE if both_ways else FALSE
        two_way = {arc for arc, flag in zip(arcs, flags, strict=True) if flag in marks}
        lone = sum(arc[::-1] not in two_way for arc in two_way)
        # Beyond a sample there may be the rest of the arcs back, if some are in it.
        if lone and (sample.is_whole or lone > 0.9 * len(two_way)):
            return (
                f"{sample.title(column)} says that some rows go both ways, but each was read as "
                f"one arc. Add rows for the way back, or pass {option('undirected', True)} to "
                "take every row both ways."
            )
    return None


def type_says_undirected(sample: Sample, column: int | None) -> str | None:
    """Programs rely on a frame's rows being arcs, so Gephi's Type is followed only in text."""
    if column is None or "undirected" not in map(str.lower, sample[column].cells):
        return None
    return (
        f"{sample.title(column)} says that rows are undirected, but each row of a frame or of "
        f"Parquet is one arc. Pass {option('undirected', True)} to take every row both ways."
    )


def _name_two_things(first: Profile, second: Profile) -> bool:
    nouns = [nouns_of(column.words) for column in (first, second)]
    if any("table" in pair.stem for pair in named_pairs([first.name, second.name])):
        # In `ltable_id, rtable_id`, each table may number its own rows.
        return all(min(column.numbers, default=_SMALL_ID) < 10 for column in (first, second))
    if not all(nouns) or {*nouns[0]} & {*nouns[1]} or named_pairs([first.name, second.name]):
        return False
    if (known.RELATIONS | known.SOURCES | known.TARGETS | known.GENERIC) & {*nouns[0], *nouns[1]}:
        return False
    things = [thing_named(column.words) for column in (first, second)]
    if None not in things:
        return things[0] != things[1]
    # Text that recurs is a sign of one kind, but any two kinds may both be numbered from 1.
    is_telling = things != [None, None] or (first.says_id and second.says_id)
    return is_telling and first.holds_numbers and second.holds_numbers


def _may_meet(sample: Sample, ends: Pair) -> bool:
    if sample.shared(ends):
        return True
    first, second = (sample[column].numbers for column in ends)
    if sample.is_whole or not (first and second):
        return False
    start = max(min(first), min(second))
    lower = sample[ends[min(first) > min(second)]].cells
    is_rising = all((len(a), a) <= (len(b), b) for a, b in itertools.pairwise(lower))
    return start <= min(max(first), max(second)) or (is_rising and start < _SMALL_ID)


def _are_ratings(sample: Sample, ends: Pair) -> bool:
    """`user item stars time`, as recommenders' data sets have it."""
    if sample.width != 4 or ends != (0, 1) or not sample[3].holds_unix_times:
        return False
    stars = sample[2].numbers
    if len(stars) < 2 or min(stars) < 0 or not 3 <= max(stars) <= 10:
        return False
    is_numbered = sample[0].holds_numbers and sample[1].holds_numbers
    return is_numbered and (len(sample[0].cells) >= _MANY_RATINGS or sample.shared(ends) > 0)


def _may_fold(ids: Collection[str]) -> bool:
    joined = "\n".join(ids)
    return len({*unicodedata.normalize("NFC", joined).casefold().split("\n")}) < len(
        {*joined.split("\n")}
    )


def _are_random_keys(ids: Collection[str]) -> bool:
    """Keys in base 62 are about as long as each other, and change case anywhere."""
    lengths = {len(id_) for id_ in ids}
    mixed = sum(bool(re.search(r"[a-z\d][A-Z]|[A-Z]{2}[a-z]", id_)) for id_ in ids)
    return len(ids) > 20 and len(lengths) <= 3 and (max(lengths) == 1 or 6 * mixed > len(ids))
