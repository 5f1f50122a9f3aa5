"""Make .venv with the extras named, and build what has changed. Does nothing if all is current."""

import compileall
import fcntl
import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
BUILD_TOOLS = ["setuptools>=77", "Cython>=3.1"]


def step(name: str, inputs: list[Path], message: str, *commands: list[object], **env: str) -> None:
    """Run the commands, unless they last succeeded on these same inputs."""
    digest = hashlib.sha256(bytes(ROOT))
    for path in inputs:
        digest.update(bytes(path) + path.read_bytes())
    stamp = VENV / f"{name}.stamp"
    if stamp.exists() and stamp.read_text() == digest.hexdigest():
        return
    print(f"pcgraph: {message}", file=sys.stderr)
    stamp.unlink(missing_ok=True)
    for command in commands:
        done = subprocess.run(
            [str(word) for word in command],
            cwd=ROOT,
            env={**os.environ, **env},
            stdin=subprocess.DEVNULL,  # The graph may be waiting there.
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        if done.returncode:
            sys.exit(f"{done.stdout}\npcgraph: this step failed: {message}")
        for line in done.stdout.splitlines():
            if line.startswith("pcgraph:"):
                print(line, file=sys.stderr)
    stamp.write_text(digest.hexdigest())


def prepare(extras: list[str]) -> None:
    pip, project = [PYTHON, "-m", "pip", "install"], [ROOT / "pyproject.toml"]
    venv = [sys.executable, "-m", "venv", VENV]
    step("venv", [], "making a virtual environment in .venv", venv, [*pip, *BUILD_TOOLS])
    for extra in ["", *extras]:
        install = [*pip, "--no-build-isolation", "--editable", f".[{extra}]" if extra else "."]
        # pip would compile everything afresh; the step below compiles only what has changed.
        message = f"installing the {extra or 'core'} requirements"
        step(f"install-{extra}", project, message, install, PCGRAPH_BUILD_ONLY="nothing")
    package = ROOT / "pcgraph"
    sources = sorted(path for kind in ("pyx", "px[di]", "h") for path in package.rglob(f"*.{kind}"))
    if not any((package / "core").glob("_scheduler.*.so")):
        (VENV / "build.stamp").unlink(missing_ok=True)
    build = [PYTHON, "setup.py", "build_ext", "--inplace"]
    message = "compiling (a few minutes the first time)"
    step("build", [ROOT / "setup.py", *sources], message, build, PCGRAPH_BUILD_ONLY="pcgraph")
    if sys.dont_write_bytecode:  # As pip would; or Python compiles every module on every run.
        compileall.compile_dir(package, quiet=1)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before anything checks the version.
        sys.exit("pcgraph needs Python 3.11 or later. Set PYTHON to one.")
    VENV.mkdir(exist_ok=True)
    with (VENV / "lock").open("w") as lock:  # Under mpiexec, every rank comes here at once.
        fcntl.flock(lock, fcntl.LOCK_EX)
        prepare(sys.argv[1:])
