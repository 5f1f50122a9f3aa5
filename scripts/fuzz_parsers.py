"""Hand one target of tests/safety to atheris. Run it through scripts/fuzz.

Usage: fuzz_parsers.py grammars|files [LIBFUZZER OPTIONS]
"""

import contextlib
import hashlib
import importlib
import json
import sys
import time
import traceback
from pathlib import Path
from types import ModuleType

import atheris

# The grammars count their own branches, in C. Counting in Python too would only slow them.
COUNTED_IN_PYTHON = {
    "grammars": [],
    "files": ["pcgraph._io.formats", "pcgraph._io.reader", "pcgraph.life", "pcgraph.puzzle"],
}
FINDINGS = Path("findings")


class Campaign:
    def __init__(self, name: str, target: ModuleType) -> None:
        self.name, self.target = name, target
        self.counts = importlib.import_module("safety.fuzzing").counts
        self.shortest: dict[str, int] = {}
        self.started = self.saved = time.monotonic()

    def check_and_go_on(self, fuzzed: bytes) -> None:
        try:
            self.target.check(fuzzed)
        except Exception as error:
            self.counts["failed"] += 1
            self.keep(fuzzed, error)
        if time.monotonic() > self.saved + 1:  # libFuzzer exits without returning to Python.
            self.saved = time.monotonic()
            rate = round(self.counts.total() / (self.saved - self.started))
            counts = {kind: self.counts[kind] for kind in ("checked", "skipped", "failed")}
            Path(f"{self.name}.json").write_text(json.dumps(counts | {"per_second": rate}))

    def keep(self, fuzzed: bytes, error: Exception) -> None:
        """Keep the shortest input for each kind of failure, so that one fault hides no other."""
        frame = traceback.extract_tb(error.__traceback__)[-1]
        kind = f"{self.name}-{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
        if isinstance(error, AssertionError):
            words = "".join(filter(str.isalpha, str(error)[:60]))
            kind += "-" + hashlib.sha1(words[:20].encode()).hexdigest()[:4]
        if len(fuzzed) < self.shortest.get(kind, sys.maxsize):
            self.shortest[kind] = len(fuzzed)
            (FINDINGS / kind).write_bytes(fuzzed)
            (FINDINGS / f"{kind}.txt").write_text(f"{fuzzed!r}\n{traceback.format_exc()}")


def load(name: str) -> ModuleType:
    """Formats are imported on first use, so the seeds are run while imports are instrumented."""
    packages = COUNTED_IN_PYTHON[name]
    with atheris.instrument_imports(include=packages) if packages else contextlib.nullcontext():
        target = importlib.import_module(f"safety.fuzz_{name}")
        for seed in target.seeds():
            with contextlib.suppress(Exception):  # It fails again in the campaign.
                target.check(seed)
    return target


def main(name: str, options: list[str]) -> None:
    target, corpus = load(name), Path("corpus", name)
    corpus.mkdir(parents=True, exist_ok=True)
    FINDINGS.mkdir(exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    fragments = importlib.import_module("safety.fuzzing").FRAGMENTS
    spelled = ("".join(f"\\x{byte:02x}" for byte in fragment) for fragment in fragments)
    Path(f"{name}.dict").write_text("".join(f'"{fragment}"\n' for fragment in spelled))
    campaign = Campaign(name, target)
    campaign.counts.clear()
    own = [f"-dict={name}.dict", f"-artifact_prefix={FINDINGS}/{name}-", str(corpus)]
    atheris.Setup([sys.argv[0], *options, *own], campaign.check_and_go_on)
    atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
