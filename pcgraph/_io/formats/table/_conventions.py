"""What other programs mean by their tables. Each convention amends a plan, if the table shows it.

R's row names are a matter of a header's shape, and so are in `_shape.py`.
"""

from collections.abc import Callable, Sequence

from pcgraph._io.formats.table import _vocabulary as known
from pcgraph._io.formats.table._names import bare, id_space_of, named_pairs
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import Pair, Sample
from pcgraph._io.reader._options import ReadOptions, columns_option


def gephi(sample: Sample, plan: Plan, options: ReadOptions) -> Plan:
    """`Type` says Directed or Undirected. A column that is empty so far may still say so."""
    for column in (column for column, role in enumerate(sample.roles) if role == "kind"):
        values = {cell.lower() for cell in sample[column].cells if cell}
        if not values or values & {"directed", "undirected"}:
            return plan._replace(kind=column)
    return plan


def pgrouting(sample: Sample, plan: Plan, options: ReadOptions) -> Plan:
    """`reverse_cost` is the `cost` of the way back."""
    if plan.weight is None or len(columns_option(options)) == 3:
        return plan
    wanted = {prefix + bare(plan.names[plan.weight]) for prefix in ("reverse", "rev")}
    reverses = (c for c, name in enumerate(plan.names) if name[:3].lower() == "rev")
    return plan._replace(reverse=next((c for c in reverses if bare(plan.names[c]) in wanted), None))


def neo4j(sample: Sample, plan: Plan, options: ReadOptions) -> Plan:
    """`:START_ID(Author)` names the id space of its end."""
    left, right = (id_space_of(plan.names[end]) for end in plan.ends)
    if left and right and left != right and options.get("bipartite") is not False:
        return plan._replace(sides=(left.replace(":", ""), right.replace(":", "")))
    return plan


def splink(sample: Sample, plan: Plan, options: ReadOptions) -> Plan:
    """Records are numbered afresh in each `source_dataset`, as they may be in each `type`."""
    is_open = sample.is_named and sample.width > 3 and options.get("columns") is None
    pairs = named_pairs(plan.names) if is_open and not plan.is_joined else []
    ends = next((pair for pair in pairs if pair.ends == plan.ends), None)
    for pair in (x for x in pairs if ends and x.markers == ends.markers and x != ends):
        source, target = (pair.source, *plan.source), (pair.target, *plan.target)
        if "".join(pair.stem) in known.DATASETS:
            return plan._replace(source=source, target=target)
        if {*pair.stem[-1:]} & known.ID_SPACES and _is_ambiguous(sample, plan.ends, pair.ends):
            plan = plan.doubting(
                f"one id comes with several values of {sample.title(pair.source)}, and was read as "
                f"one vertex. If they are different vertices, pass "
                f"{sample.as_option(source, target)}."
            )
    return plan


CONVENTIONS: Sequence[Callable[[Sample, Plan, ReadOptions], Plan]] = (
    gephi,
    pgrouting,
    neo4j,
    splink,
)


def is_our_result(names: Sequence[str]) -> bool:
    """Whether these head clusters that pcgraph wrote: each id, and the one that names its own."""
    return [*names] in (["id", "component"], ["id", "component", "size"])


def _is_ambiguous(sample: Sample, ends: Pair, spaces: Pair) -> bool:
    ids, kinds = (sample[a].cells + sample[b].cells for a, b in (ends, spaces))
    seen = {(id_, kind) for id_, kind in zip(ids, kinds, strict=True) if id_ and kind}
    return sample[ends[0]].holds_numbers and len(seen) > len({id_ for id_, _ in seen})
