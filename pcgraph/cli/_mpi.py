"""Run a command on every rank, so that they speak and write as one."""

import argparse
import contextlib
import os
import sys
import time
from collections.abc import Callable, Iterator

from pcgraph._engines.distributed._ranks import import_mpi, join
from pcgraph.cli._outcome import output_names
from pcgraph.cli._outputs import check_outputs
from pcgraph.cli._parser import LAUNCHER_VARIABLES, launched_as
from pcgraph.core._errors import MissingExtraError, UsageError, warn
from pcgraph.core._extras import import_extra


def run_as_one(run: Callable[[], int], interrupted: int) -> int:
    """Call `run`, which returns an exit status, with only rank 0 heard."""
    try:
        import_extra("mpi4py", "mpi", "--mpi").rc.thread_level = "serialized"
        world = import_mpi().COMM_WORLD
    except MissingExtraError:
        world = None  # `run` meets this again, and reports it.
    rank = launched_as()[0] if world is None else world.Get_rank()
    with contextlib.ExitStack() as stack:
        if rank > 0:
            nowhere = stack.enter_context(open(os.devnull, "w"))
            stack.enter_context(contextlib.redirect_stdout(nowhere))
            stack.enter_context(contextlib.redirect_stderr(nowhere))
            sys.excepthook = lambda *_: None  # Rank 0 shows a fault, wherever it arose.
        status = run()
    if status == interrupted and world is not None and world.Get_size() > 1:
        # The ranks stopped at different places, and would wait for each other for ever.
        time.sleep(0.2 if rank else 0)  # Rank 0 speaks first.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        world.Abort(status)
    return status


@contextlib.contextmanager
def on_all_ranks(args: argparse.Namespace) -> Iterator[None]:
    """Set `args.comm` and `args.threads`. Only rank 0 keeps the names of the outputs."""
    with join(import_mpi().COMM_WORLD) as ranks:
        if ranks.size == 1:
            _check_launcher()
        args.comm = ranks
        args.threads = ranks.threads(args.threads)
        if ranks.rank == 0:
            check_outputs(args)
        else:
            vars(args).update(dict.fromkeys(output_names(args)))
        ranks.check()
        yield
        met = [message for theirs in ranks.notes(args.warnings) for message in theirs]
        for message in met:
            if message not in args.warnings:
                warn(message)


def _check_launcher() -> None:
    """An MPI library that does not know the launcher makes each process a world of one."""
    problem = (
        "but MPI sees only this one, so each would do the whole job. Start them with the mpiexec "
        "of the MPI library that mpi4py uses, or give srun its --mpi option, such as --mpi=pmix"
    )
    if (size := launched_as()[1]) > 1:
        raise UsageError(f"the launcher started {size} processes, {problem}")
    # A batch script has this variable too, and may mean to start one process.
    tasks = os.environ.get("SLURM_NTASKS", "")
    is_known = any(name in os.environ for _, name in LAUNCHER_VARIABLES)
    if tasks.isdecimal() and int(tasks) > 1 and not is_known:
        warn(f"SLURM_NTASKS asks for {tasks} processes, {problem}")
