"""The old names, until the maze and the benchmarks have moved."""

from pcgraph.formats._saving import choose_writer, has_graph_extension, written_formats

__all__ = ["FORMATS", "choose_format", "has_graph_extension"]
choose_format = choose_writer
FORMATS = {name: choose_writer("-", name) for name in written_formats()}
