"""Make .venv with the extras named, and compile what has changed. Does nothing if all is current.

usage: scripts/prepare.py [--no-build] [EXTRA ...]
"""

import compileall
import contextlib
import fcntl
import hashlib
import os
import re
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "pcgraph"
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
PIP = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--no-compile"]
BUILD_TOOLS = ["setuptools>=77.0.3", "Cython>=3.1"]
# With these, every format can be read and every picture drawn.
ALWAYS = ["images", "parquet", "plots", "xlsx"]


class Stamp:
    """Remembers the inputs on which a step last succeeded."""

    def __init__(self, name: str, inputs: list[Path]) -> None:
        digest = hashlib.sha256(bytes(ROOT))
        for path in inputs:
            digest.update(bytes(path) + path.read_bytes())
        self.path, self.digest = VENV / f"{name}.stamp", digest.hexdigest()

    def is_current(self) -> bool:
        return self.path.exists() and self.path.read_text() == self.digest

    def write(self) -> None:
        self.path.write_text(self.digest)


@contextlib.contextmanager
def locked(name: str) -> Iterator[None]:
    """Under mpiexec, every rank comes here at once."""
    with (VENV / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def run(message: str, *commands: list[object], **env: str) -> bool:
    """Run commands until one fails, and show its output. Return whether all succeeded."""
    sys.stderr.write(f"pcgraph: {message}\n")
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
            sys.stderr.write(f"{done.stdout}\npcgraph: this step failed: {message}\n")
            return False
        for line in done.stdout.splitlines():
            if line.startswith("pcgraph:"):
                print(line, file=sys.stderr)
    return True


def keep_bytecode(folder: Path) -> None:
    """Python keeps what it compiles on first use, unless it is told not to. Then this must."""
    if sys.dont_write_bytecode:
        compileall.compile_dir(folder, rx=re.compile(r"site-packages/.*/tests/"), quiet=2)


def make_environment() -> bool:
    with locked("venv"):
        if (stamp := Stamp("venv", [])).is_current():
            return True
        venv = [sys.executable, "-m", "venv", VENV]
        if made := run("making a virtual environment in .venv", venv, [*PIP, *BUILD_TOOLS]):
            stamp.write()
        return made


def install(extras: list[str]) -> bool:
    with locked("install"):
        stamps = {extra: Stamp(f"install-{extra}", [ROOT / "pyproject.toml"]) for extra in extras}
        missing = [extra for extra, stamp in stamps.items() if not stamp.is_current()]
        if not missing:
            return True
        command = [*PIP, "--no-build-isolation", "--editable", f".[{','.join(missing)}]"]
        # pip would compile everything afresh; `build` compiles only what has changed.
        if installed := run("installing the requirements", command, PCGRAPH_BUILD_ONLY="nothing"):
            keep_bytecode(VENV / "lib")
            for extra in missing:
                stamps[extra].write()
        return installed


def build() -> bool:
    with locked("build"):
        sources = [path for kind in ("pyx", "px[di]", "h") for path in PACKAGE.rglob(f"*.{kind}")]
        stamp = Stamp("build", [ROOT / "setup.py", *sorted(sources)])
        if not (stamp.is_current() and any((PACKAGE / "core").glob("_scheduler.*.so"))):
            stamp.path.unlink(missing_ok=True)
            command = [PYTHON, "setup.py", "build_ext", "--inplace"]
            message = "compiling (a few minutes the first time)"
            if not run(message, command, PCGRAPH_BUILD_ONLY="pcgraph"):
                return False
            stamp.write()
        keep_bytecode(PACKAGE)
        return True


def prepare(words: list[str]) -> bool:
    extras = [*ALWAYS, *(word for word in words if word != "--no-build")]
    VENV.mkdir(exist_ok=True)
    if not make_environment():
        return False
    # Installing waits for the network, and compiling needs none of what it brings.
    installed = []
    installer = threading.Thread(target=lambda: installed.append(install(extras)))
    installer.start()
    built = "--no-build" in words or build()
    installer.join()
    return built and installed == [True]


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before anything checks the version.
        sys.exit("pcgraph needs Python 3.11 or later. Set PYTHON to one.")
    sys.exit(not prepare(sys.argv[1:]))
