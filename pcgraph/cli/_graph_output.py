"""The -o and --to options of the commands whose result is an undirected graph."""

import argparse

from pcgraph._io.formats._saving import choose_writer, id_map_path
from pcgraph._io.writer._files import check_writable, is_stream
from pcgraph.core._errors import UsageError


def check_graph_output(args: argparse.Namespace) -> None:
    """Refuse what cannot be written, before the work starts."""
    if args.output is None:
        if args.to is not None:
            raise UsageError("--to is the format of -o FILE, which was not given")
    elif choose_writer(args.output, args.to).first_id is not None and not is_stream(args.output):
        check_writable(id_map_path(args.output), [*args.files, args.vertices])
