"""Make the benchmark's tables: pairs of records with ids of several shapes, and a wide export."""

from collections.abc import Callable

import numpy as np
import polars as pl

SEED = 1
BLOCK = 4  # The records that may match each other.
HEX = np.frombuffer(b"0123456789abcdef", np.uint8)
SYLLABLES = ["an", "bé", "çi", "dø", "ğa", "ła", "ñu", "ми", "ло", "λα", "田", "中", "山", "ter"]


def _text(characters: np.ndarray) -> pl.Series:
    return pl.Series(characters.view(f"S{characters.shape[1]}").ravel()).cast(pl.String)


def _serials(count: int, rng: np.random.Generator) -> pl.Series:
    return pl.Series(rng.permutation(count)).cast(pl.String)


def _uuids(count: int, rng: np.random.Generator) -> pl.Series:
    characters = HEX[rng.integers(0, 16, (count, 36), np.uint8)]
    characters[:, [8, 13, 18, 23]] = ord("-")
    return _text(characters)


def _urls(count: int, rng: np.random.Generator) -> pl.Series:
    """They share their first sixty bytes."""
    return "https://data.example.org/registry/companies/by-number/entity/" + _serials(count, rng)


def _emails(count: int, rng: np.random.Generator) -> pl.Series:
    names = _text(rng.integers(ord("a"), ord("z") + 1, (5000, 6), np.uint8))
    first, last = (names.gather(rng.integers(0, len(names), count)) for _ in range(2))
    return first + "." + last + _serials(count, rng) + "@example.com"


def _codes(count: int, rng: np.random.Generator) -> pl.Series:
    digits = rng.permutation(count)[:, None] // 26 ** np.arange(6) % 26
    return "Q" + _text((digits + ord("A")).astype(np.uint8))


def _names(count: int, rng: np.random.Generator) -> pl.Series:
    lengths = rng.integers(2, 12, 20_000)
    names = pl.Series(["".join(rng.choice(SYLLABLES, length)) for length in lengths])
    return names.gather(rng.integers(0, len(names), count)) + " " + _serials(count, rng)


def _sparse(count: int, rng: np.random.Generator) -> pl.Series:
    return pl.Series(rng.integers(10**18, 9 * 10**18, count))


ID_SHAPES: dict[str, Callable[[int, np.random.Generator], pl.Series]] = {
    "uuids": _uuids,
    "urls": _urls,
    "emails": _emails,
    "codes": _codes,
    "names": _names,
    "integers": _sparse,
}


def record_pairs(rows: int, shape: str = "uuids") -> pl.DataFrame:
    """The left record is drawn uniformly, and the right from the left's block."""
    rng, records = np.random.default_rng(SEED), rows * 6 // 5
    ids, left = ID_SHAPES[shape](records, rng), rng.integers(0, records, rows)
    right = left - left % BLOCK + rng.integers(0, BLOCK, rows)
    scores = rng.integers(0, 10**6, rows) / 10**6
    return pl.DataFrame(
        {"unique_id_l": ids.gather(left), "unique_id_r": ids.gather(right), "score": scores}
    )


def transactions(src: np.ndarray, dst: np.ndarray) -> pl.DataFrame:
    """Three memos in four need quotes."""
    rng, rows = np.random.default_rng(SEED), len(src)
    memos = pl.Series(["standing order", "rent, March", 'the "big" one', "lunch, taxi, tip"])
    moments = pl.Series(1_700_000_000 + np.sort(rng.integers(0, 30_000_000, rows)))
    return pl.DataFrame(
        {
            "time": pl.from_epoch(moments).dt.strftime("%Y-%m-%d %H:%M:%S"),
            "source": src,
            "target": dst,
            "amount": rng.integers(1, 10**6, rows) / 100,
            "memo": memos.gather(rng.integers(0, len(memos), rows)),
        }
    )


def events(count: int, one_device: bool = False) -> pl.DataFrame:
    """Each is of one person, and shows each of that person's four marks by chance."""
    rng, people = np.random.default_rng(SEED), count * 3 // 10
    who = rng.integers(0, people, count)
    devices = 0 * who if one_device else 2 * who + rng.integers(0, 2, count)
    marks = {
        "user_id": (pl.Series(rng.permutation(people) + 10**6).gather(who), 0.3),
        "email": (("user" + _serials(people, rng) + "@example.com").gather(who), 0.4),
        "phone": (("+1555" + _serials(people, rng).str.zfill(7)).gather(who), 0.2),
        "device": (_uuids(2 * people, rng).gather(devices), 1 if one_device else 0.9),
    }
    shown = {name: x.set(pl.Series(rng.random(count) >= p), None) for name, (x, p) in marks.items()}
    return pl.DataFrame({"event_id": np.arange(count), **shown})


def buckets(documents: int, bands: int = 16) -> pl.DataFrame:
    """Three documents in ten are near copies, which share each band with another at even odds."""
    rng, originals = np.random.default_rng(SEED), documents * 7 // 10
    hashes = rng.integers(0, 2**63, (documents, bands))
    copies = hashes[originals:]
    theirs = hashes[rng.integers(0, originals, len(copies))]
    np.copyto(copies, theirs, where=rng.random(copies.shape) < 0.5)
    doc, band = np.divmod(np.arange(hashes.size), bands)
    return pl.DataFrame({"doc": doc, "band": band, "hash": rng.permutation(hashes).ravel()})
