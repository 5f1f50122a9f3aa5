"""pcgraph convert"""

import argparse
import io

from pcgraph._io.formats._saving import choose_writer, write_body, written_formats
from pcgraph._io.reader._options import Files
from pcgraph._io.writer._files import STANDARD_OUTPUT
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size
from pcgraph.convert._writing import Attachments, Written, body_of, changed_graph, convert
from pcgraph.core._errors import UsageError
from pcgraph.core._text import printable

USAGE = "FILE ... -o OUT [options]"
OUTPUT_HELP = "the file to write; its extension names the format, and .gz or .zst compresses"
EXAMPLES = """
pcgraph convert sample_graphs/social.el -o social.csr
pcgraph convert sample_graphs/follows.csv -o follows.mtx.gz
pcgraph convert sample_graphs/social.el --undirected --simplify -o social.graph
pcgraph convert sample_graphs/follows.csv --largest-component -o follows.graphml
pcgraph convert sample_graphs/roads.gr --to ligra -o roads.adj
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_graph_files(parser)
    add_format_option(parser)
    parser.add_argument(
        "--attach",
        action="append",
        default=[],
        metavar="FILE",
        help="a result file, whose values become attributes of the vertices; may be repeated",
    )


def add_format_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--to",
        choices=written_formats(),
        metavar="FORMAT",
        help=f"{', '.join(written_formats())}; default: by the extension",
    )


def run(args: argparse.Namespace) -> Outcome:
    files = graph_files(args)
    attached = Attachments(result_files=args.attach)
    if getattr(args, "uses_built_in_graph", False):
        return _demonstrate(files, attached, args)
    if args.output is None:
        raise UsageError("say where to write the graph: -o OUT, or -o - for standard output")
    written = convert(files, args.output, args.to, attached, args.threads, read_options(args))
    summary, record = describe_written(written, args.output)
    return Outcome(summary, [{**record, "id_map": written.id_map}])


def describe_written(written: Written, path: str) -> tuple[str, dict[str, object]]:
    size = describe_size(written.num_vertices, written.num_edges)
    target = "standard output" if path == STANDARD_OUTPUT else printable(path)
    record = {"vertices": written.num_vertices, "edges": written.num_edges}
    return f"{size}, written to {target} as {written.format}", {**record, "format": written.format}


def _demonstrate(sample: Files, attached: Attachments, args: argparse.Namespace) -> Outcome:
    writer = choose_writer(STANDARD_OUTPUT, args.to, weighted=True)
    if writer.is_binary:
        raise UsageError(
            f"no FILE was given, and the built-in sample cannot be shown as {writer.name}"
        )
    graph, attributes = changed_graph(sample, writer, attached, args.threads, read_options(args))
    text = io.BytesIO()
    write_body(text, writer, body_of(graph, attributes, writer, args.threads), args.threads)
    return Outcome(f"As {writer.name}:\n{text.getvalue().decode().rstrip()}", [])
