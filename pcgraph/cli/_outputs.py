"""Check, before the work starts, that a command can write what it is asked to.

Outputs are tables, but for --plot and the -o of a command that chooses a format itself: one that
has --to, or that sets the default `output_is_table=False`.
"""

import argparse
import os

from pcgraph._io.writer._descriptors import STANDARD_OUTPUT, is_standard_output
from pcgraph._io.writer._files import check_writable
from pcgraph._io.writer._names import check_name, check_table_name
from pcgraph.cli._outcome import output_names, output_paths
from pcgraph.core._errors import UsageError
from pcgraph.core._paths import extension_of
from pcgraph.core._urls import resolved


def check_outputs(args: argparse.Namespace) -> None:
    """Check each output. Any name for standard output that names no format becomes `-`."""
    for name in ("files", "vertices", "previous", *_more_inputs(args), *output_names(args)):
        # From here on, a URL that is printed shows no secret.
        if isinstance(value := getattr(args, name, None), list):
            setattr(args, name, [resolved(x) if isinstance(x, str) else x for x in value])
        elif isinstance(value, str):
            setattr(args, name, resolved(value))
    paths = output_paths(args)
    if "" in paths:
        raise UsageError("an output's name is empty")
    targets = {STANDARD_OUTPUT if is_standard_output(p) else os.path.realpath(p) for p in paths}
    if len(targets) < len(paths):
        raise UsageError("two outputs have the same name")
    for name in output_names(args):
        if (path := getattr(args, name)) is None:
            continue
        (check_table_name if _is_table(name, args) else check_name)(path)
        if extension_of(path) == ".parquet" and getattr(args, "to", None) not in (None, "parquet"):
            raise UsageError(f"{path} names a Parquet file, but --to is {args.to}")
        check_writable(path, _inputs(args), getattr(args, "member", None))
        if is_standard_output(path) and not os.path.splitext(path)[1]:
            setattr(args, name, STANDARD_OUTPUT)
    if getattr(args, "plot", None) is not None:
        from pcgraph._io.plots._figures import import_matplotlib, picture_format

        picture_format(args.plot)
        import_matplotlib()


def _more_inputs(args: argparse.Namespace) -> tuple[str, ...]:
    return getattr(args, "more_inputs", ())


def _is_table(name: str, args: argparse.Namespace) -> bool:
    if name == "output":
        return getattr(args, "output_is_table", "to" not in args and "watch" not in args)
    return name != "plot"


def _inputs(args: argparse.Namespace) -> list[object]:
    """List FILE, --vertices and the options in `args.more_inputs`, which may be repeatable."""
    inputs: list[object] = [*(getattr(args, "files", None) or ["-"])]
    for name in ("vertices", *_more_inputs(args)):
        value = getattr(args, name, None)
        inputs += value if isinstance(value, list) else [value]
    return inputs
