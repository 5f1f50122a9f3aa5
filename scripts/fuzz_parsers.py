"""Hand tests/safety/fuzzing.py to atheris. Run it through scripts/fuzz."""

import hashlib
import sys
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["pcgraph.reader", "pcgraph.life", "pcgraph.puzzle"]):
    from safety.fuzzing import check, seeds

    import pcgraph.formats._driver  # noqa: F401 (or it would load later, with no counters)

CORPUS, FINDINGS = Path("corpus"), Path("findings")
shortest: dict[str, int] = {}


def check_and_go_on(fuzzed: bytes) -> None:
    """Keep the shortest input for each kind of failure, so that one fault hides no other."""
    try:
        check(fuzzed)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        kind = f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
        if isinstance(error, AssertionError):
            words = "".join(filter(str.isalpha, str(error)[:70].rpartition(": ")[2]))
            kind += "-" + hashlib.sha1(bytes([fuzzed[0] % 4]) + words[:8].encode()).hexdigest()[:4]
        if len(fuzzed) < shortest.get(kind, sys.maxsize):
            shortest[kind] = len(fuzzed)
            (FINDINGS / kind).write_bytes(fuzzed)
            (FINDINGS / f"{kind}.txt").write_text(f"{fuzzed!r}\n{traceback.format_exc()}")


if __name__ == "__main__":
    CORPUS.mkdir(exist_ok=True)
    FINDINGS.mkdir(exist_ok=True)
    for number, seed in enumerate(seeds()):
        (CORPUS / f"seed-{number}").write_bytes(seed)
    atheris.Setup([*sys.argv, f"-artifact_prefix={FINDINGS}/", str(CORPUS)], check_and_go_on)
    atheris.Fuzz()
