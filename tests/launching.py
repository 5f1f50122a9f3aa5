"""Start real MPI ranks on this machine. That is slow, so give each launch many cases."""

import importlib.util
import inspect
import pickle
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import pytest

from support import ROOT, CommandResult, allow_interrupts, child_environment

MPIEXEC = shutil.which("mpiexec", path=sysconfig.get_path("scripts"))
TIMEOUT_SECONDS = 180
# MPICH then treats the ranks as if on different hosts. UCX would not keep to the loopback address.
LOOPBACK_TCP = {
    "MPIR_CVAR_NOLOCAL": "1",
    "MPIR_CVAR_CH4_NETMOD": "ofi",
    "FI_PROVIDER": "tcp",
    "FI_TCP_IFACE": "lo",
}

needs_mpi = pytest.mark.skipif(
    not (MPIEXEC and importlib.util.find_spec("mpi4py")), reason="needs mpi4py and the mpich wheel"
)
loads_mpi_late = pytest.mark.skipif(
    not (importlib.util.find_spec("mpi4py") and importlib.util.find_spec("mpi4py._mpiabi")),
    reason="needs a wheel of mpi4py, which chooses its MPI library when it is imported",
)

_ON_EACH_RANK = """
import pickle, runpy, sys
from pathlib import Path
from mpi4py.MPI import COMM_WORLD as comm
path, name, folder = sys.argv[1:]
result = runpy.run_path(path)[name](comm, *pickle.loads(Path(folder, "arguments").read_bytes()))
Path(folder, str(comm.rank)).write_bytes(pickle.dumps(result))
"""


def start_ranks(size, *words, env=None, **options):
    """Start `python WORDS` as `size` ranks that talk through shared memory, unless `env` says."""
    variables = {"UCX_TLS": "self,sm", "PYTHONPATH": f"{ROOT}:{ROOT / 'tests'}", **(env or {})}
    launcher = [MPIEXEC, "-launcher", "fork", "-hosts", "127.0.0.1", "-localhost", "127.0.0.1"]
    return subprocess.Popen(
        [*launcher, "-n", str(size), sys.executable, *map(str, words)],
        env=child_environment(**variables),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=allow_interrupts,
        **options,
    )


def finish(process, stdin=b"", timeout=TIMEOUT_SECONDS):
    try:
        out, err = process.communicate(stdin, timeout)
    except subprocess.TimeoutExpired:
        process.terminate()  # mpiexec ends its ranks.
        pytest.fail(f"the ranks hung: {process.communicate()[1].decode()}")
    return CommandResult(process.returncode, out.decode(), err.decode())


def mpiexec(size, *words, stdin=b"", **options):
    """Run `python WORDS` on `size` ranks."""
    return finish(start_ranks(size, *words, **options), stdin)


def on_ranks(size, function, *arguments, env=None):
    """Call a test module's `function(comm, *arguments)` on each rank, and list the results."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "arguments").write_bytes(pickle.dumps(arguments))
        where = inspect.getfile(function), function.__name__, folder
        done = mpiexec(size, "-m", "mpi4py", "-c", _ON_EACH_RANK, *where, env=env)
        assert done.status == 0, done.err
        return [pickle.loads(Path(folder, str(rank)).read_bytes()) for rank in range(size)]


def outcome_of(function, *arguments, **keywords):
    """Return the result or the error, so that one case's error does not end a launch."""
    try:
        return function(*arguments, **keywords)
    except Exception as error:
        return error
