"""Turn a user's sizes and options into a model."""

from typing import TypedDict, Unpack

from pcgraph.core._errors import UsageError, check_whole, suggest
from pcgraph.core._seeds import resolve_seed
from pcgraph.core._text import count_of
from pcgraph.core._types import MAX_VERTICES
from pcgraph.generate._models import ErdosRenyi, Lattice, Model, RMat

DEFAULT_VERTICES = 1024
DEFAULT_SIDE = 32
EDGES_PER_VERTEX = 16
MAX_WEIGHT = 10**15 - 1  # Exact as a float, and written without an exponent.


class ModelOptions(TypedDict, total=False):
    """What every model takes. Each is described in docs/convert.md."""

    num_edges: int | None
    density: float | None
    undirected: bool
    connected: bool
    max_weight: int | None
    seed: int | None


def rmat_model(
    num_vertices: int | None = None, *, scale: int | None = None, **options: Unpack[ModelOptions]
) -> Model:
    size = _count_vertices(num_vertices, scale)
    return RMat(size, *_settle(size, size * (size - 1) // 2, options, may_repeat=True))


def erdos_renyi_model(
    num_vertices: int | None = None, *, scale: int | None = None, **options: Unpack[ModelOptions]
) -> Model:
    size = _count_vertices(num_vertices, scale)
    return ErdosRenyi(size, *_settle(size, size * (size - 1) // 2, options))


def lattice_model(
    width: int = DEFAULT_SIDE, height: int | None = None, **options: Unpack[ModelOptions]
) -> Model:
    width = check_whole("width", width, 1)
    height = width if height is None else check_whole("height", height, 1)
    size = check_whole("the number of vertices", width * height, 1, MAX_VERTICES)
    options.setdefault("undirected", True)
    return Lattice(width, height, *_settle(size, 2 * size - width - height, options))


def _count_vertices(num_vertices: int | None, scale: int | None) -> int:
    if scale is None:
        wanted = DEFAULT_VERTICES if num_vertices is None else num_vertices
        return check_whole("the number of vertices", wanted, 1, MAX_VERTICES)
    if num_vertices is not None:
        raise UsageError("give the scale or the number of vertices, not both")
    return 1 << check_whole("scale", scale, 0, 30)


def _settle(
    num_vertices: int, pairs: int, options: ModelOptions, *, may_repeat: bool = False
) -> tuple[int, bool, bool, int, int]:
    """Return the arguments that every model has. `pairs` counts those that an edge may join."""
    known = ModelOptions.__annotations__
    for name in options.keys() - known:
        raise TypeError(f"unexpected keyword argument {name!r}.{suggest(name, known)}")
    undirected, connected = bool(options.get("undirected")), bool(options.get("connected"))
    possible = pairs if undirected else 2 * pairs
    least = num_vertices - 1 if connected else 0
    num_edges = _count_edges(num_vertices, least, possible, options)
    if num_edges < least:
        raise UsageError(f"connecting the vertices takes at least {count_of(least, 'edge')}")
    if num_edges > possible and not (may_repeat and possible):
        raise UsageError(f"this graph has room for {count_of(possible, 'edge')}, not {num_edges:,}")
    max_weight = options.get("max_weight")
    heaviest = 0 if max_weight is None else check_whole("the max weight", max_weight, 1, MAX_WEIGHT)
    return num_edges, undirected, connected, heaviest, resolve_seed(options.get("seed"))


def _count_edges(num_vertices: int, least: int, possible: int, options: ModelOptions) -> int:
    num_edges, density = options.get("num_edges"), options.get("density")
    if density is None:
        if num_edges is None:
            return min(EDGES_PER_VERTEX * num_vertices, possible)
        return check_whole("the number of edges", num_edges, 0, 2**62 - 1)
    if num_edges is not None:
        raise UsageError("give the density or the number of edges, not both")
    if not 0 <= density <= 1:
        raise UsageError(f"density is a fraction, from 0 to 1, not {density}")
    numerator, denominator = float(density).as_integer_ratio()  # A float would round the product.
    return max(least, (2 * numerator * possible + denominator) // (2 * denominator))
