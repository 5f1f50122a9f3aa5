"""Choose a table's columns. Text, frames, Parquet, JSON rows and sheets all come here."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pcgraph.core._errors import GraphFormatError, locate, warn
from pcgraph.core._flags import option
from pcgraph.core._report import detail
from pcgraph.core._text import quote
from pcgraph.formats._format import Request
from pcgraph.formats.table import _meaning as meaning
from pcgraph.formats.table import _vocabulary as known
from pcgraph.formats.table._ends import MOST_COLUMNS, Verdict, find_ends
from pcgraph.formats.table._names import NamedPair, id_space_of, named_pairs
from pcgraph.formats.table._profile import Pair, Sample, title_of
from pcgraph.formats.table._weight import Weight, find_reverse, find_weight
from pcgraph.reader._options import columns_option, weight_option

MOST_PARTS = 8  # Of one id.
_MOST_LISTED = 20
_MOST_RIVALS = 3
_DIRECTIONS = {"directed", "undirected"}


class Columns(NamedTuple):
    """Columns count from 0. An end has several if its ids are made of several."""

    source: tuple[int, ...] = (0,)
    target: tuple[int, ...] = (1,)
    weight: int | None = None
    reverse: int | None = None  # pgRouting's cost of the way back.
    kind: int | None = None  # Gephi's Type.
    sides: tuple[str, str] | None = None  # The names of a bipartite graph's id spaces.
    problem: str | None = None  # Why no weight could be chosen.
    sample: Sample | None = None  # What they were chosen from.

    @property
    def ends(self) -> Pair:
        """The column of each end, or the last of its columns."""
        return self.source[-1], self.target[-1]

    @property
    def is_joined(self) -> bool:
        return len(self.source) + len(self.target) > 2

    def others(self, names: Sequence[str]) -> list[str]:
        """Name the columns that the graph leaves unused."""
        used = {*self.source, *self.target, self.weight, self.reverse, self.kind}
        return [name for column, name in enumerate(names) if name and column not in used]

    def describe(self, names: Sequence[str]) -> str:
        chosen = f"{title_of(self.source, names)} to {title_of(self.target, names)}"
        if self.reverse is not None:
            chosen += f", and back by {title_of([self.reverse], names)}"
        return chosen + (", bipartite" if self.sides else "")


def choose_columns(
    names: Sequence[str], rows: Sequence[Sequence[str]], request: Request, where: str
) -> Columns:
    """Choose from a header, which may be empty, and the first rows, with "" for a null."""
    return choose(Sample.of_rows(names, rows), request, where)


def choose(sample: Sample, request: Request, where: str) -> Columns:
    """Follow the options, settle the rest from the evidence, and warn of what is in doubt."""
    options = request.options
    asked = [_find(sample, column, where) for column in columns_option(options)]
    if (name := weight_option(options)) is not None:
        asked_weight = _find(sample, name, where)
    else:
        asked_weight = asked[2] if len(asked) == 3 else ()
    if asked:
        source, target = asked[:2]
    else:
        source, target = _ends_from_evidence(sample, asked_weight, where)
    _check_choice(sample, source, target, asked_weight, where)
    if asked_weight or (asked and not sample.is_named):
        weight = Weight(asked_weight[0] if asked_weight else None)
    else:
        weight = find_weight(sample, source + target)
    columns = Columns(
        source,
        target,
        weight.column,
        reverse=None if len(asked) == 3 else find_reverse(sample, weight.column),
        kind=_column_of_directions(sample),
        sides=_sides(sample, (source[-1], target[-1]), options.get("bipartite")),
        problem=weight.problem,
        sample=sample,
    )
    for doubt in filter(None, _doubts(sample, columns, request, weight, bool(asked_weight))):
        warn(locate(doubt, where))
    return columns


def _ends_from_evidence(
    sample: Sample, weight: tuple[int, ...], where: str
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    if weight and sample.width > 2:  # The weight is no candidate.
        kept = [column for column in range(sample.width) if column not in weight]
        verdict = _renumbered(find_ends(sample.only(kept)), kept)
    else:
        verdict = find_ends(sample)
    rivals = " or ".join(sample.as_option(*pair) for pair in verdict.rivals[:_MOST_RIVALS])
    if verdict.ends is None:
        advice = rivals or option("columns", "SRC,DST")
        reason = f"cannot tell which columns are the ends: {verdict.reason}. Pass {advice}."
        raise GraphFormatError(reason, where)
    source, target = verdict.ends
    chosen = f"from {sample.title(source)} to {sample.title(target)}"
    _explain(sample, verdict, f"{where}: the edges run {chosen}, because {verdict.reason}")
    if rivals:
        doubt = f"the edges were taken to run {chosen}. If they do not, pass {rivals}"
        warn(locate(f"{doubt}; if they do, {sample.as_option(source, target)}.", where))
    for pair in _qualifiers(sample, verdict.named):
        joined = (pair.source, source), (pair.target, target)
        if "".join(pair.stem) in known.DATASETS:
            return joined
        if _is_ambiguous_without(sample, pair.ends, verdict.ends):
            doubt = f"one id comes with several values of {sample.title(pair.source)}"
            advice = f"If they are different vertices, pass {sample.as_option(*joined)}."
            warn(locate(f"{doubt}, and was read as one vertex. {advice}", where))
    return (source,), (target,)


def _renumbered(verdict: Verdict, kept: Sequence[int]) -> Verdict:
    def pair(ends: Pair) -> Pair:
        return kept[ends[0]], kept[ends[1]]

    named = verdict.named and NamedPair(*pair(verdict.named.ends), *verdict.named[2:])
    ends = verdict.ends and pair(verdict.ends)
    return Verdict(ends, verdict.reason, list(map(pair, verdict.rivals)), named)


def _explain(sample: Sample, verdict: Verdict, summary: str) -> None:
    detail(summary)
    for column in sample.looked_at[:MOST_COLUMNS]:
        is_other = verdict.ends is not None and column not in verdict.ends
        if is_other and (held := sample[column].fault or sample[column].doubt):
            detail(f"  {sample.title(column)} holds {held}")


def _qualifiers(sample: Sample, ends: NamedPair | None) -> Iterator[NamedPair]:
    """Yield the pairs that may say which table each id is from."""
    for pair in named_pairs(sample.names) if ends and sample.width > 3 else ():
        is_space = "".join(pair.stem) in known.DATASETS or {*pair.stem[-1:]} & known.ID_SPACES
        if ends and is_space and pair.markers == ends.markers and pair.ends != ends.ends:
            yield pair


def _is_ambiguous_without(sample: Sample, spaces: Pair, ends: Pair) -> bool:
    ids, kinds = (sample[a].cells + sample[b].cells for a, b in (ends, spaces))
    seen = {(id_, kind) for id_, kind in zip(ids, kinds, strict=True) if id_ and kind}
    return sample[ends[0]].holds_numbers and len(seen) > len({id_ for id_, _ in seen})


def _find(sample: Sample, asked: str, where: str) -> tuple[int, ...]:
    """Return the column of a name or a position from 1, or the columns of `A+B`."""
    if (column := _column_called(sample, asked)) is not None:
        return (column,)
    parts = [part.strip() for part in asked.split("+")]
    columns = [_column_called(sample, part) for part in parts]
    if None not in columns:
        return tuple(column for column in columns if column is not None)
    listed = ", ".join(map(quote, sample.names[:_MOST_LISTED]))
    if sample.width > _MOST_LISTED:
        listed += f" and {sample.width - _MOST_LISTED:,} more"
    has = listed if sample.names else f"{sample.width}, unnamed"
    unknown = quote(parts[columns.index(None)] or asked)
    raise GraphFormatError(f"there is no column {unknown}: the table has {has}", where)


def _column_called(sample: Sample, asked: str) -> int | None:
    if asked in sample.names:
        return sample.names.index(asked)
    if asked and asked.casefold() in (folded := [name.casefold() for name in sample.names]):
        return folded.index(asked.casefold())
    is_position = asked.isdecimal() and len(asked) < 10 and 1 <= int(asked) <= sample.width
    return int(asked) - 1 if is_position else None


def _check_choice(
    sample: Sample,
    source: tuple[int, ...],
    target: tuple[int, ...],
    weight: tuple[int, ...],
    where: str,
) -> None:
    """Two ids may share a part, as `year+from, year+to` do."""
    if len(weight) > 1:
        raise GraphFormatError(f"a weight is one column, not {sample.title(*weight)}", where)
    if source == target or {*weight} & {*source, *target}:
        twice = sample.title(*(source if source == target else weight))
        raise GraphFormatError(f"the options choose one column twice: {twice}", where)
    if max(len(source), len(target)) > MOST_PARTS:
        raise GraphFormatError(f"an id may be made of at most {MOST_PARTS} columns", where)


def _column_of_directions(sample: Sample) -> int | None:
    """A column that is empty so far may still hold them."""
    for column in (column for column, role in enumerate(sample.roles) if role == "kind"):
        values = {cell.lower() for cell in sample[column].cells if cell}
        if not values or values & _DIRECTIONS:
            return column
    return None


def _sides(sample: Sample, ends: Pair, bipartite: bool | None) -> tuple[str, str] | None:
    names = [sample.names[end] if sample.is_named else "" for end in ends]
    spaces = [id_space_of(name) for name in names]
    if bipartite is False or not (bipartite or (all(spaces) and spaces[0] != spaces[1])):
        return None
    return side_names(*(space or name for space, name in zip(spaces, names, strict=True)))


def side_names(left: str, right: str) -> tuple[str, str]:
    """An id is shown after its side's name and a colon, so the names must differ and have none."""
    left, right = (name.replace(":", "") for name in (left, right))
    return (left, right) if left and right and left != right else ("left", "right")


def _doubts(
    sample: Sample, columns: Columns, request: Request, weight: Weight, is_weight_asked: bool
) -> Iterator[str | None]:
    options, ends = request.options, columns.ends
    if options.get("columns") is None:
        yield meaning.an_end_is_an_amount(sample, ends)
    if options.get("bipartite") is None and not columns.sides and not columns.is_joined:
        yield meaning.two_kinds_share_ids(sample, ends)
    first, second = (sample[c].values if sample[c].content == "text" else set() for c in ends)
    groups = [ids for ids in ([first, second] if columns.sides else [first | second]) if ids]
    if not options.get("fold_ids"):
        yield next(filter(None, map(meaning.spellings_differ, groups)), None)
    if options.get("ids") != "text":
        yield next(filter(None, map(meaning.padding_differs, groups)), None)
        yield meaning.cells_are_lists(sample, ends)
        yield None if options.get("missing") else meaning.roots_share_a_parent(sample, ends)
    if request.wants_weights and weight.column is None:
        yield weight.guess
    elif request.wants_weights and weight.column is not None and not is_weight_asked:
        yield meaning.points_may_group(sample, weight.column)
        are_lengths = not request.needs_weights
        yield (are_lengths and meaning.lengths_are_times(sample, weight.column)) or weight.guess
    if request.follows_direction and not columns.sides and columns.reverse is None:
        yield meaning.some_rows_go_both_ways(sample, ends)
