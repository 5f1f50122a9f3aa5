"""Run a command: parse its options, call it, show its result, and turn errors into one line.

A command NAME is the module `pcgraph.cli._commands.NAME`, which has `EXAMPLES`, `OUTPUT_HELP`,
`add_arguments(parser)`, `run(args) -> Outcome` and perhaps `USAGE`, and a line in `JOBS`.
"""

import argparse
import importlib
import os
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import NoReturn

import pcgraph
from pcgraph._io.writer._descriptors import print_whole
from pcgraph._jobs import JOBS
from pcgraph._startup import claim_process, leave
from pcgraph.cli._outcome import output_paths, show, write_outputs
from pcgraph.cli._parser import build_parser, launched_as
from pcgraph.core._errors import (
    GraphWarning,
    InputError,
    MissingExtraError,
    SlowJobWarning,
    UsageError,
    suggest,
    warn,
)
from pcgraph.core._flags import naming_flags
from pcgraph.core._memory import limited_memory
from pcgraph.core._report import Verbosity, note, print_line, reporting
from pcgraph.core._running import strictly
from pcgraph.core._text import count_of, quote

BAD_INPUT, BAD_USAGE, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141
# The headings of the list of commands.
TASKS = {
    "look at a file, or make one": "info convert generate",
    "find clusters and dense groups": "cc link communities kcore triangles clique",
    "rank the vertices": "pagerank betweenness closeness eigenvector",
    "find paths and distances": "sssp distances diameter",
    "study the structure": "scc order bridges forest",
    "mazes, Life and puzzles": "maze life puzzle",
}
# The algorithms and results that people ask for by name.
SYNONYMS = {
    "info": "describe stats summary degree degrees",
    "cc": "components connected-components wcc union-find afforest",
    "link": "dedupe deduplicate resolve",
    "scc": "strong-components tarjan kosaraju",
    "pagerank": "pr ppr rank",
    "betweenness": "bc brandes",
    "sssp": "bfs dijkstra delta-stepping path shortest-path",
    "distances": "apsp all-pairs floyd-warshall",
    "closeness": "harmonic",
    "order": "toposort topological-sort",
    "communities": "community leiden louvain modularity label-propagation lpa cdlp",
    "kcore": "cores coreness degeneracy",
    "triangles": "tc lcc transitivity",
    "bridges": "articulation-points cut-vertices biconnected",
    "forest": "mst msf spanning-tree kruskal prim boruvka",
    "convert": "export",
    "generate": "rmat random",
}


def main(command: str | None = None) -> NoReturn:
    """Run the command line, after `command` if the module that was started names one."""
    claim_process()
    print_whole()
    leave(run([command, *sys.argv[1:]] if command else sys.argv[1:]))


def run(words: Sequence[str]) -> int:
    """Return the exit status."""
    if "--mpi" not in words:
        return _run(words)
    from pcgraph.cli._mpi import run_as_one

    return run_as_one(lambda: _run(words), INTERRUPTED)


def _run(words: Sequence[str]) -> int:
    try:
        with naming_flags():
            status = _dispatch(words)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        print_line("pcgraph: interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        _drop_standard_output()
        return CLOSED_PIPE
    except UsageError as error:
        return _fail(str(error), BAD_USAGE)
    except (InputError, MissingExtraError) as error:
        return _fail(str(error))
    except MemoryError as error:
        return _fail(f"out of memory: {error}" if str(error) else "out of memory")
    except OSError as error:
        if error.filename is None:
            return _fail(error.strerror or str(error))
        return _fail(f"{error.filename}: {error.strerror}")


def _dispatch(words: Sequence[str]) -> int:
    name = words[0] if words else "--help"
    if name in ("-h", "--help", "help"):
        print(_overview())
    elif name == "--version":
        print(_version())
    elif name in JOBS:
        return _run_command(name, words[1:])
    else:
        advice = suggest(name, JOBS, SYNONYMS) or " Run pcgraph alone to list them."
        raise UsageError(f"there is no command {quote(name)}.{advice}")
    return 0


def _run_command(name: str, words: Sequence[str]) -> int:
    command = importlib.import_module(f"pcgraph.cli._commands.{name}")
    args = build_parser(name, JOBS[name].summary, command).parse_command_line(words)
    args.has_outputs = bool(output_paths(args))  # Over MPI only rank 0 keeps their names.
    if getattr(args, "fold_ids", False):
        from pcgraph.cli._options import fold_named_ids

        fold_named_ids(args)
    level = Verbosity.DETAILS if args.verbose else Verbosity.NOTES
    with reporting(Verbosity.SILENT if args.quiet else level):
        with (
            _heeding_warnings(args),
            _prepared(args),
            limited_memory(getattr(args, "memory_limit", None), whole_process=True),
        ):
            started = time.perf_counter()
            with reporting(Verbosity.SILENT):  # The job's last checks come before its summary.
                outcome = command.run(args)
                write_outputs(outcome, args)
            seconds = time.perf_counter() - started
        show(outcome, args)
        _note_time(seconds, args)
    return int(outcome.status)


@contextmanager
def _heeding_warnings(args: argparse.Namespace) -> Iterator[None]:
    """Print each warning and list it in `args.warnings`; or, with --strict, fail at the first."""
    args.warnings = []

    def record(message: str) -> None:
        args.warnings.append(message)
        print_line(f"pcgraph: warning: {message}")

    def show_warning(message: object, category: type[Warning], *_: object, **__: object) -> None:
        if category is SlowJobWarning:
            print_line(f"pcgraph: warning: {message}")
        else:
            listener(str(message))

    # A command owns its process, so it also takes the warnings of other threads and libraries.
    with ExitStack() as stack, warnings.catch_warnings():
        listener = stack.enter_context(strictly()) if args.strict else record
        warnings.simplefilter("always", GraphWarning)
        warnings.showwarning = show_warning
        yield


def _note_time(seconds: float, args: argparse.Namespace) -> None:
    from pcgraph.core._threads import team_size

    ranks = f"{count_of(args.comm.size, 'rank')} of " if getattr(args, "mpi", False) else ""
    note(f"done in {seconds:.3f} s on {ranks}{count_of(team_size(args.threads), 'thread')}")


def _prepared(args: argparse.Namespace) -> AbstractContextManager[None]:
    """Settle the threads, and check the outputs."""
    from pcgraph.cli._outputs import check_outputs
    from pcgraph.core._threads import resolve_threads

    if getattr(args, "mpi", False):
        from pcgraph.cli._mpi import on_all_ranks

        return on_all_ranks(args)
    rank, size = launched_as()
    if size > 1 and (rank == 0 or args.strict):
        advice = "add --mpi to share it" if "mpi" in args else "this command has no --mpi"
        warn(f"each of the {size} ranks does the whole job; {advice}")
    args.threads = resolve_threads(args.threads)
    check_outputs(args)
    return nullcontext()


def _overview() -> str:
    tasks = {task: names.split() for task, names in TASKS.items()}
    tasks["other jobs"] = [
        name for name in JOBS if all(name not in each for each in tasks.values())
    ]
    commands = "".join(
        f"{task}:\n" + "".join(f"  {name:<13}{JOBS[name].summary}\n" for name in names) + "\n"
        for task, names in tasks.items()
        if names
    )
    return (
        f"usage: pcgraph COMMAND [options]\n\n{pcgraph.__doc__}\n\n{commands}"
        "`pcgraph COMMAND --help` has a command's options and examples."
    )


def _version() -> str:
    from pcgraph.core._simd import current_kernel
    from pcgraph.core._threads import resolve_threads

    threads = count_of(resolve_threads(None), "thread")
    return f"pcgraph {pcgraph.__version__} (SIMD: {current_kernel()}; {threads})"


def _fail(message: str, status: int = BAD_INPUT) -> int:
    print_line(f"pcgraph: error: {message}")
    try:
        sys.stdout.flush()
    except OSError:
        _drop_standard_output()
    return status


def _drop_standard_output() -> None:
    """Keep Python from failing again when it flushes standard output on the way out."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
