"""Plan how a table is read. Text, sheets, frames, Parquet, JSON and documents all come here."""

from collections.abc import Iterator, Sequence

from pcgraph._io.formats._format import Request
from pcgraph._io.formats.table import _meaning as meaning
from pcgraph._io.formats.table._conventions import CONVENTIONS, is_our_result
from pcgraph._io.formats.table._ends import find_ends
from pcgraph._io.formats.table._parts import (
    ends_like,
    found_like,
    meet,
    weight_like,
    weights_differ,
)
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import Pair, Sample
from pcgraph._io.formats.table._weight import with_weight
from pcgraph._io.reader._options import columns_option, weight_option
from pcgraph._io.reader.parser._id_rules import UNNAMED_SIDES
from pcgraph._io.reader.parser._sections import Condition
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._report import detail

MOST_PARTS = 8  # Of one id.
_MOST_RIVALS = 3


def make_plan(
    sample: Sample,
    request: Request,
    where: str,
    ends: Pair | None = None,
    earlier: Sequence[Plan] = (),
) -> Plan:
    """Follow the options, then the `earlier` parts of the graph, and then the evidence.

    `ends` are for a format that fixes them. `where` names the table in messages.
    """
    options = request.options
    asked = [found_like(earlier, sample, column, where) for column in columns_option(options)]
    weight = asked[2] if len(asked) == 3 else ()
    if (name := weight_option(options)) is not None:
        weight = sample.find(name, where)
    names = (*sample.titles, *[""] * (2 - sample.width))  # The parser points at a missing end.
    plan = Plan(names, conditions=conditions_of(sample, request, where))
    like = None
    if asked:
        plan = plan._replace(source=asked[0], target=asked[1])
    elif ends:
        plan = plan._replace(source=ends[:1], target=ends[1:])
    elif found := ends_like(earlier, plan):
        like, plan = found
    elif sample.width > 1 and not is_our_result(sample.names):
        plan = _with_ends(sample, plan, weight, where)
    _check_choice(sample, plan, weight, where)
    if weight or (asked and not sample.is_named):
        plan = plan._replace(weight=weight[0] if weight else None)
    else:
        plan = (like and weight_like(like, plan)) or with_weight(sample, plan, request)
        plan = plan.doubting(weights_differ(like, plan) if like and request.wants_weights else None)
    if options.get("bipartite"):
        plan = plan._replace(sides=side_names(*(plan.names[end] for end in plan.ends)))
    is_bipartite = plan.sides is not None
    for convention in CONVENTIONS:
        plan = convention(sample, plan, options)
    if not (asked and not is_bipartite):
        plan = meet(earlier, plan)
    if (root_end := meaning.end_of_roots(sample, plan)) is not None:
        parent = sample.title(plan.ends[root_end])
        detail(f"{where}: a row whose {parent} is empty or null is a root, and adds no edge")
        plan = plan._replace(root_end=root_end)
    return plan.doubting(*_doubts(sample, plan, request, bool(weight), is_first=like is None))


def conditions_of(sample: Sample, request: Request, where: str) -> tuple[Condition, ...]:
    if not request.options.get("where"):
        return ()
    from pcgraph._io.formats.table._where import parse_conditions

    return parse_conditions(sample, request.options, where)


def side_names(left: str, right: str) -> tuple[str, str]:
    """An id is shown after its side's name and a colon, so the names must differ and have none."""
    left, right = (name.replace(":", "") for name in (left, right))
    return (left, right) if left and right and left != right else UNNAMED_SIDES


def _with_ends(sample: Sample, plan: Plan, weight: tuple[int, ...], where: str) -> Plan:
    verdict = find_ends(sample, but=weight if sample.width > 2 else ())
    for line in verdict.explained(sample, where):
        detail(line)
    rivals = " or ".join(sample.as_option(*pair) for pair in verdict.rivals[:_MOST_RIVALS])
    if verdict.refusal:
        advice = rivals or option("columns", "SRC,DST")
        reason = f"cannot tell which columns are the ends: {verdict.refusal}. Pass {advice}."
        raise GraphFormatError(reason, where)
    source, target = verdict.ends
    plan = plan._replace(source=(source,), target=(target,))
    if not rivals:
        return plan.doubting(meaning.a_second_reference_is_left(sample, plan.ends))
    return plan.doubting(
        f"the edges were taken to run from {sample.title(source)} to {sample.title(target)}. "
        f"If they do not, pass {rivals}; if they do, {sample.as_option(source, target)}."
    )


def _check_choice(sample: Sample, plan: Plan, weight: tuple[int, ...], where: str) -> None:
    """Two ids may share a part, as `year+from, year+to` do."""
    source, target = plan.source, plan.target
    if len(weight) > 1:
        raise GraphFormatError(f"a weight is one column, not {sample.title(*weight)}", where)
    if source == target or {*weight} & {*source, *target}:
        twice = sample.title(*(source if source == target else weight))
        raise GraphFormatError(f"the options choose one column twice: {twice}", where)
    if max(len(source), len(target)) > MOST_PARTS:
        raise GraphFormatError(f"an id may be made of at most {MOST_PARTS} columns", where)


def _doubts(
    sample: Sample, plan: Plan, request: Request, is_weight_asked: bool, is_first: bool
) -> Iterator[str | None]:
    options, ends = request.options, plan.ends
    if options.get("columns") is None:
        yield meaning.an_end_is_an_amount(sample, ends)
    if is_first and options.get("bipartite") is None and not (plan.sides or plan.is_joined):
        yield meaning.two_kinds_share_ids(sample, ends)
    first, second = (sample[c].values if sample[c].content == "text" else set() for c in ends)
    groups = [ids for ids in ([first, second] if plan.sides else [first | second]) if ids]
    if not options.get("fold_ids"):
        yield next(filter(None, map(meaning.spellings_differ, groups)), None)
    if options.get("ids") != "text":
        yield next(filter(None, map(meaning.ids_look_alike, groups)), None)
        yield meaning.cells_are_lists(sample, ends)
        yield None if options.get("missing") else meaning.roots_share_a_parent(sample, ends)
    if plan.weight is not None and is_weight_asked and not request.wants_weights:
        yield meaning.the_weight_is_text(sample, plan.weight)
    elif plan.weight is not None and request.wants_weights and not is_weight_asked:
        yield meaning.points_may_group(sample, plan.weight)
        times = None if request.needs_weights else meaning.lengths_are_times(sample, plan.weight)
        yield times or meaning.the_weight_is_a_guess(sample, plan)
    if request.follows_direction and not plan.sides and plan.reverse is None:
        yield meaning.some_rows_go_both_ways(sample, ends)
