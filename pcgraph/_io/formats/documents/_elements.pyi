from collections.abc import Callable

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._types import Array
from pcgraph.ids._texts import TextIds

OWN_MARK: str
DRAWING_MARK: str

class Elements:
    # Handlers by element name. They get its attributes as it starts, or its text as it ends.
    on_start: dict[bytes, Callable[[dict[str, str]], None]]
    on_text: dict[bytes, Callable[[bytes], None]]
    direction_attribute: bytes  # Where an edge gives its own direction.
    directed_words: tuple[bytes, ...]
    undirected_words: tuple[bytes, ...]
    # Whether (any other word, the default) means undirected.
    direction_of: Callable[[bytes, bool], bool]
    reads_edge_cells: bool  # And their lines. Those of nodes are always read.
    time_names: tuple[bytes, ...]  # The elements and attributes that set `has_times`.
    has_times: bool
    depth: int  # The root's is 1.
    def __init__(self, path: str, prefix: bytes, first_line: int) -> None: ...
    def parse(self, block: bytes, is_last: bool) -> int:
        """Return expat's error code, or 0. What a handler raises is raised here."""
    def is_between_elements(self) -> bool:
        """Whether a node or an edge that started here would count. Ask only before a `<`."""
    def speculate(self, block: bytes) -> Elements | None:
        """Parse a block apart, as if it came next. Threads may do so at once.

        It fails unless the block is whole elements that need no handler and have no fault.
        """
    def adopt(self, speculation: Elements) -> None:
        """Move past the block of a speculation, which keeps its vertices and edges."""
    @property
    def position(self) -> tuple[int, int]:
        """The line and the column."""
    def error(self, reason: str) -> GraphFormatError: ...
    def set_direction(self, is_undirected: bool) -> None:
        """Give the default for the edges inside the element that is starting."""
    def skip(self) -> None:
        """Pass over what is inside the element that is starting."""
    def take_records(
        self, of_edges: bool
    ) -> tuple[TextIds, TextIds, Array, Array, TextIds, Array, Array, TextIds]:
        """Return the nodes or the edges that have ended, as `_xml.py`'s `_Found` names them."""
