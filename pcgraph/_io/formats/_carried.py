"""What documents hold besides their graphs, for a job that asks to be told of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple, TypeAlias

from pcgraph.ids._texts import TextIds

Kind: TypeAlias = Literal["boolean", "long", "double", "string"]  # As GraphML and GEXF say.


class Carried(NamedTuple):
    """Of one document."""

    ids: TextIds
    columns: dict[str, tuple[set[Kind], TextIds]]  # A cell for each id, and the cells' types.
    other_vertex_attributes: list[str]  # Those that are not columns, such as drawings.
    edge_attributes: list[str]  # Those that the graph does not use.


class Carrier(NamedTuple):
    keeps_values: bool  # If not, it is only told the attributes' names.
    documents: list[Carried]


_carrier: ContextVar[Carrier | None] = ContextVar("carrier", default=None)


@contextmanager
def carrying(keeps_values: bool) -> Iterator[list[Carried]]:
    """Collect from each document that is read in this block."""
    token = _carrier.set(new := Carrier(keeps_values, []))
    try:
        yield new.documents
    finally:
        _carrier.reset(token)


def current_carrier() -> Carrier | None:
    return _carrier.get()
