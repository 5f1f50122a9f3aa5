"""Seeded tables of records, and their clusters by plain Python."""

import csv
import json
import random
from collections import defaultdict

import polars as pl

KEYS = ["user", "email", "band+hash"]


def random_rows(seed, count=600, spell=int):
    draw = random.Random(seed)

    def sometimes(chance, value):
        return value if draw.random() < chance else None

    return [
        {
            "id": spell(draw.randrange(count)),
            "user": sometimes(0.2, draw.randrange(-count, count) * 257 ** draw.choice([0, 0, 5])),
            "email": sometimes(0.3, f"{draw.choice('aA')}{draw.randrange(count // 3)},é@x.org"),
            "band": sometimes(0.5, draw.choice(["1", "11", "x", "x+"])),
            "hash": sometimes(0.5, draw.randrange(count // 8)),
            "day": draw.randrange(4),
        }
        for _ in range(count)
    ]


def holders(rows, keys, id_):
    found = defaultdict(set)
    for number, row in enumerate(rows):
        for key in keys:
            if None not in (parts := [row.get(name) for name in key.split("+")]):
                found[key, *map(str, parts)].add(row[id_] if id_ else number)
    return found


def plain_clusters(rows, keys, id_=None, most=None):
    """Map each record to the smallest in its cluster."""
    groups = {x: {x} for x in ([row[id_] for row in rows] if id_ else range(len(rows)))}
    for records in holders(rows, keys, id_).values():
        if most is None or len(records) <= most:
            merged = set().union(*(groups[record] for record in records))
            groups |= dict.fromkeys(merged, merged)
    return {record: min(group) for record, group in groups.items()}


def clusters_in(parts):
    return dict(zip(parts.ids.tolist(), parts.names[parts.labels].tolist(), strict=True))


def write_rows(path, rows):
    if path.suffix == ".parquet":
        pl.DataFrame(rows, infer_schema_length=None).write_parquet(path, row_group_size=64)
    elif path.suffix == ".jsonl":
        path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    else:
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, [*rows[0]])
            writer.writeheader()
            writer.writerows(rows)
    return path


def write_parts(folder, rows):
    """Three files of three formats, whose columns differ. Return them, and the rows they hold."""
    third = len(rows) // 3
    parts = {
        "a.csv": rows[:third],
        "b.parquet": [{k: x for k, x in r.items() if k != "email"} for r in rows[third:-third]],
        "c.jsonl": [{k: r[k] for k in reversed(r) if k != "hash"} for r in rows[-third:]],
    }
    paths = [str(write_rows(folder / name, part)) for name, part in parts.items()]
    return paths, [row for part in parts.values() for row in part]
