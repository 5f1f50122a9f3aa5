"""Let the parts of one graph meet by the names of their columns."""

from collections.abc import Sequence

from pcgraph._io.formats.table import _vocabulary as known
from pcgraph._io.formats.table._conventions import is_our_result
from pcgraph._io.formats.table._names import id_space_of, nouns_of, role_of, words_of
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import Sample, title_of
from pcgraph.core._flags import option
from pcgraph.core._text import quote


def ends_like(earlier: Sequence[Plan], plan: Plan) -> tuple[Plan, Plan] | None:
    """Return an earlier plan whose ends this table also has, and `plan` with those ends."""
    for like in earlier:
        source, target = (
            [namesake(like.names[column], plan.names) for column in end]
            for end in (like.source, like.target)
        )
        if -1 not in source + target and source != target:
            return like, plan._replace(source=tuple(source), target=tuple(target))
    return None


def weight_like(like: Plan, plan: Plan) -> Plan | None:
    """Return `plan` with the weight of an earlier part, if that settles it."""
    if like.weight is not None:
        column = namesake(like.names[like.weight], plan.names)
        return None if column < 0 or column in plan.used else plan._replace(weight=column)
    if like.spare is None and {*like.names} == {*plan.names}:
        return plan._replace(problem=like.problem)
    return None


def weights_differ(like: Plan, plan: Plan) -> str | None:
    """Kilometres in one part and prices in the next must not be added up in silence."""
    theirs, mine = ("" if x.weight is None else x.names[x.weight] for x in (like, plan))
    if not (mine and theirs) or namesake(theirs, [mine]) == 0:
        return None
    if "weight" in (mine.lower(), theirs.lower()) and role_of(mine) == role_of(theirs):
        return None
    return (
        f"this part's weights are {quote(mine)}, but an earlier part's are {quote(theirs)}. "
        "If they measure one thing, give the columns one name."
    )


def found_like(earlier: Sequence[Plan], sample: Sample, asked: str, where: str) -> tuple[int, ...]:
    """Find a column that was asked for. A later part may have it under a name of one meaning."""
    is_met = any(asked in like.names for like in earlier) and sample.column_called(asked) is None
    column = namesake(asked, sample.names) if is_met else -1
    return sample.find(asked, where) if column < 0 else (column,)


def meet(earlier: Sequence[Plan], plan: Plan) -> Plan:
    """Give an end the id space of its namesake in an earlier part, and doubt one that has none."""
    others = [like for like in earlier if all(like.names[end] for end in like.ends)]
    if not plan.sides:  # Clusters are of whatever the other parts hold.
        others = (
            [] if is_our_result(plan.names) else [x for x in others if not is_our_result(x.names)]
        )
    names = [plan.names[end] for end in plan.ends]
    if not others or not all(names) or all(map(id_space_of, names)):
        return plan
    met = [like.names[end] for like in others for end in like.ends]
    found = [namesake(name, met) for name in names]
    if plan.sides and found[0] != found[1]:
        spaces = [side for like in others for side in like.sides or ("", "")]
        left, right = (
            spaces[at] if at >= 0 else own for at, own in zip(found, plan.sides, strict=True)
        )
        return plan._replace(sides=(left, right)) if left and right and left != right else plan
    if -1 not in found:
        return plan
    mine, theirs = (_ends_in_words(each) for each in (plan, others[0]))
    if plan.sides:
        fate = "so they were read as other kinds of vertex. If they are not, rename the columns"
    else:
        fate = (
            f"and all were read as one kind of vertex. If they are, rename the columns or pass "
            f"{option('columns', ','.join(str(end + 1) for end in plan.ends))}; "
            f"if not, pass {option('bipartite', True)}"
        )
    return plan.doubting(f"{DIFFERENT_ENDS} {mine}, but an earlier part's are {theirs}, {fate}.")


DIFFERENT_ENDS = "this part's ends are"


def lacking_end(like: Plan, plan: Plan) -> str:
    names = [like.names[column] for column in (*like.source, *like.target)]
    name = min(names, key=lambda name: namesake(name, plan.names))
    return f"there is no column named {quote(name)}. Its ends would be {_ends_in_words(plan)}"


def _ends_in_words(plan: Plan) -> str:
    return " and ".join(title_of(end, plan.names) for end in (plan.source, plan.target))


def namesake(name: str, names: Sequence[str]) -> int:
    """Return the column of this name, or else of one that plainly means the same, or else -1."""
    for meaning in (str, str.casefold, _meaning_of) if name else ():
        wanted = meaning(name)
        found = [column for column, other in enumerate(names) if meaning(other) == wanted]
        if wanted and found:
            return found[0]
    return -1


def _meaning_of(name: str) -> str:
    """`user`, `UserId` and `user_id` are one, as are `src` and `source`, but not `user_name`."""
    words = words_of(name)
    form = " name" if {"name", "label"} & {*words} else ""
    if (role := role_of(name)) in ("source", "target"):
        return f"{role}{form}"
    nouns = (
        "source" if noun in known.SOURCES else "target" if noun in known.TARGETS else noun
        for noun in nouns_of(words)
    )
    return "".join(nouns) + form
